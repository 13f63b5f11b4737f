"""Three fields of each record as CSV, in constant memory."""
import csv
import sys

from lxml import etree

rows = csv.writer(sys.stdout, lineterminator="\n")
rows.writerow(["literal", "strokes", "meaning"])
for _, record in etree.iterparse(sys.argv[1], tag="character"):
    rows.writerow([record.findtext(path) for path in ("literal", "misc/stroke_count", ".//meaning")])
    record.clear()
    while record.getprevious() is not None:
        del record.getparent()[0]
