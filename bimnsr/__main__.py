from bimnsr.cli import main

main()
