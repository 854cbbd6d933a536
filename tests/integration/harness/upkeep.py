"""Tools from elsewhere that judge what stax writes: CycloneDX's schemas, and GitHub's Markdown renderer."""

import json
import subprocess
from pathlib import Path
from typing import Any

from .paths import TEST_TOOLS


def find_cyclonedx_schemas() -> Path | None:
    """Where tests/run installs them."""
    return max((ready.parent / "res/schema" for ready in TEST_TOOLS.glob("cyclonedx-library-*/.ready")), default=None)


def schema_faults(bom: dict[str, Any], folder: Path) -> list[str]:
    """By the schema in `folder` of the version that it claims."""
    import jsonschema  # Every run loads this module, also where that package is not installed.

    def read_schema(url: str) -> Any:
        return json.loads((folder / url.rpartition("/")[2]).read_text())

    schema = read_schema(f"bom-{bom['specVersion']}.SNAPSHOT.schema.json")
    resolver = jsonschema.RefResolver.from_schema(schema, handlers={"http": read_schema, "https": read_schema})
    validator = jsonschema.Draft7Validator(schema, resolver=resolver, format_checker=jsonschema.FormatChecker())
    return [f"{list(fault.absolute_path)}: {fault.message}" for fault in validator.iter_errors(bom)]


def rendered(markdown: str) -> str:
    """As HTML, with all that the text could smuggle in let through."""
    extensions = ["-e", "table", "-e", "autolink", "-e", "strikethrough"]
    return subprocess.check_output(["cmark-gfm", "--unsafe", *extensions], input=markdown, text=True)
