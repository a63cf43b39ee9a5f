"""The seismic analysis of each independent block, by Título A."""
