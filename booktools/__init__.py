"""The tools that turn the chapters into a website and notebooks. Not part of lswbook."""

import sys

# jsonschema imports this if it is installed, and spends two seconds of every build on a grammar for
# international web addresses, which no notebook needs. None makes the optional import fail.
sys.modules.setdefault("rfc3987_syntax", None)
