"""JUnit XML, which CI servers display."""

from collections.abc import Sequence
from typing import NamedTuple
from xml.etree import ElementTree

from msadh.text.display import printable


class TestCase(NamedTuple):
    """The outcome is failure, error or skipped, with `details`; or None for a pass."""

    name: str
    outcome: str | None
    details: Sequence[str] = ()
    output: Sequence[str] = ()
    seconds: float = 0.0


def to_xml(cases: Sequence[TestCase]) -> str:
    root = ElementTree.Element("testsuites")
    suite = ElementTree.SubElement(root, "testsuite", name="msadh-fuzz", tests=str(len(cases)))
    for count, outcome in (("failures", "failure"), ("errors", "error"), ("skipped", "skipped")):
        suite.set(count, str(sum(case.outcome == outcome for case in cases)))
    suite.set("time", f"{sum(case.seconds for case in cases):.3f}")
    for case in cases:
        element = ElementTree.SubElement(suite, "testcase", name=printable(case.name))
        element.attrib |= {"classname": "msadh-fuzz", "time": f"{case.seconds:.3f}"}
        if case.outcome:
            fault = ElementTree.SubElement(
                element, case.outcome, message=printable(case.details[0])
            )
            fault.text = "\n".join(map(printable, case.details))
        if case.output:
            output = ElementTree.SubElement(element, "system-out")
            output.text = "\n".join(map(printable, case.output))
    ElementTree.indent(root)
    return ElementTree.tostring(root, encoding="utf-8", xml_declaration=True).decode() + "\n"
