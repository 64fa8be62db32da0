"""The LBP tab."""

from itertools import count
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from lbp_xl.udfs.button_list import EXAMPLES, START, SUPPORT, TEMPLATES, buttons

_NAMESPACE = "http://schemas.microsoft.com/office/2009/07/customui"
# What the VBA does by itself. Any other click goes to Python, with its tag.
_CALLBACKS = {"explain": "LbpExplain", "repair": "LbpRepairFormulas"}


def ribbon_xml() -> bytes:
    numbers = count()

    def add(parent: Element, kind: str, label: str, **more: str) -> Element:
        named = {"id": f"lbp{next(numbers)}", "label": label.replace("&", "&&")}
        return SubElement(parent, kind, named | more)

    root = Element("customUI", xmlns=_NAMESPACE)
    tab = add(SubElement(SubElement(root, "ribbon"), "tabs"), "tab", "LBP")
    groups = {START: add(tab, "group", START)}
    groups[TEMPLATES] = add(groups[START], "menu", TEMPLATES, size="large", imageMso="FileNew")
    groups[EXAMPLES] = add(groups[START], "menu", EXAMPLES, size="large", imageMso="FileOpen")
    for each in buttons():
        if each.group not in groups:
            groups[each.group] = add(tab, "group", each.group)
        button = add(groups[each.group], "button", each.label, supertip=each.tip[:1024])
        button.attrib |= {"tag": each.tag, "onAction": _CALLBACKS.get(each.tag, "LbpPress")}
        if each.image:
            size = "normal" if each.group == SUPPORT else "large"
            button.attrib |= {"imageMso": each.image, "size": size}
    indent(root)
    return tostring(root, encoding="unicode").encode()
