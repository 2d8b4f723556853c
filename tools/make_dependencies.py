"""Print the make rules by which TARGET depends on a run: python -m tools.make_dependencies TARGET RUN_JSON

It depends on the files that the run read, and on the record itself, which changes if another run replaces it.
"""

import json
import re
import sys
from pathlib import Path


def rules(target: str, record: Path) -> str:
    files = [*json.loads(record.read_text(encoding="utf-8"))["inputs"], record.as_posix()]
    names = " ".join(re.sub(r"[ #:]", r"\\\g<0>", name).replace("$", "$$") for name in files)
    return f"{target}: {names}\n{names}:"  # by the second rule, a missing file counts as changed


if __name__ == "__main__":
    print(rules(sys.argv[1], Path(sys.argv[2])))
