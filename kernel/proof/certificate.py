"""Certificates as JSON: a problem, a chain of links, and a claim. docs/referees/README.md has the fields."""

from __future__ import annotations

import importlib
import pkgutil
from collections.abc import Mapping
from typing import Any

from gf.errors import InputError, OutOfReach
from gf.record import record
from kernel.proof.chain import Link, Rejected, Statement
from kernel.proof.fields import damaged, field

FORMAT = "gfkit-certificate"
VERSION = 3
"""The latest. A certificate has the least version that can hold it: a part that needs more than 2 has a `version`."""

# These chains have all their fields side by side. They are version 1, unless the witness has a flag that it lacks.
_FLAT = (["rule", "witness", "polynomial"], ["equations", "witness", "polynomial"])


@record
class Certificate:
    """The claim is the last link. It stands apart because it is what the reader is told."""

    problem: Statement
    links: tuple[Link, ...]
    claim: Link

    def check(self) -> object:
        """What the claim yields, if it is true. Raises Rejected otherwise, with the step that fails."""
        try:
            subject = self.problem.subject()
            for link in (*self.links, self.claim):
                subject = link.follow(subject)
        except (InputError, OutOfReach) as failure:
            raise Rejected(getattr(failure, "cause", str(failure))) from None
        return subject

    def as_json(self) -> dict[str, Any]:
        problem, links, claim = self.problem.as_json(), [link.as_json() for link in self.links], self.claim.as_json()
        version = max(getattr(part, "version", 2) for part in (self.problem, *self.links, self.claim))
        if version == 2 and [part["kind"] for part in (problem, *links, claim)] in _FLAT:
            parts = {key: value for part in (claim, *links) for key, value in part.items() if key != "kind"}
            version = 2 if {"local", "explicit"} & parts["witness"].keys() else 1
            return {"format": FORMAT, "version": version, "problem": problem, **parts}
        opening = {"format": FORMAT, "version": version, "problem": problem, "claim": claim.pop("kind")}
        return {**opening, **claim, "links": links}

    @classmethod
    def from_json(cls, data: object) -> Certificate:
        """Raises InputError where the data do not have the form of a certificate."""
        if not isinstance(data, Mapping) or data.get("format") != FORMAT:
            raise InputError("this is not a gfkit certificate", "Make one with gfkit solve --certificate FILE.")
        if not 1 <= (version := field(data, "version", int)) <= VERSION:
            raise InputError(
                f"the certificate has another version than 1 to {VERSION}, which this gfkit reads", "Upgrade gfkit."
            )
        problem = field(data, "problem", Mapping)
        if version == 1 or "links" not in data:
            if problem.get("kind") not in ("rule", "equations"):
                raise damaged("'kind' has a value that is not known")
            data = {**data, "claim": "polynomial", "links": [{**data, "kind": "witness"}]}
        return cls(
            read_part("statements", problem),
            tuple(read_part("links", link) for link in field(data, "links", list)),
            read_part("links", {**data, "kind": data.get("claim")}),
        )


def read_part(package: str, data: object) -> Any:
    """A part of a certificate, by the module in or under this package that bears the name of its kind."""
    home = importlib.import_module(f"kernel.proof.{package}")
    modules = pkgutil.walk_packages(home.__path__, f"{home.__name__}.")
    known = {module.name.rpartition(".")[2]: module.name for module in modules if not module.ispkg}
    if not isinstance(data, Mapping) or data.get("kind") not in list(known):
        raise damaged("'kind' has a value that is not known")
    return importlib.import_module(known[data["kind"]]).read(data)
