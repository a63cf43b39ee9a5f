"""Names inside the model, which goes to architects, reviewers and builders and so is in Spanish."""

from bimnsr.catalogue import Message


def said(name: str, /, **values: object) -> str:
    return Message(f"ifc_name.{name}", values).text("es")
