"""The Word file's page, styles and settings, so that one change of a style restyles the whole report."""

from __future__ import annotations

from docx.document import Document
from docx.oxml import parse_xml
from docx.oxml.ns import nsdecls, qn
from docx.shared import Pt

from lorasp.report import look

NAMESPACE = nsdecls("w")
OF_THE_TEMPLATE = ("/thumbnail", "/stylesWithEffects")  # Word 2010 would take these styles in place of ours.
BUILT_IN = {"Heading 1", "Heading 2", "Caption", "TOC 1", "Header", "Footer"}  # Word has these in lower case.


def twips(points: float) -> int:
    return round(20 * points)


def style_id(name: str) -> str:
    return name.replace(" ", "")


def set_up(document: Document) -> None:
    section = document.sections[0]
    section.page_width, section.page_height = Pt(look.PAGE_WIDTH), Pt(look.PAGE_HEIGHT)
    section.left_margin = section.right_margin = Pt(look.SIDE)
    section.top_margin, section.bottom_margin = Pt(look.TOP), Pt(look.BOTTOM)
    section.header_distance = section.footer_distance = Pt(look.EDGE)
    document.styles.element[:] = parse_xml(f"<w:styles {NAMESPACE}>{_styles()}</w:styles>")[:]

    compatibility = document.settings.element.find(qn("w:compat"))
    compatibility.find(qn("w:compatSetting")).set(qn("w:val"), "15")  # Else Word opens in compatibility mode.
    compatibility.addprevious(parse_xml(f'<w:updateFields {NAMESPACE} w:val="true"/>'))
    for links in (document.part.package.rels, document.part.rels):
        for key in [key for key, link in links.items() if link.reltype.endswith(OF_THE_TEMPLATE)]:
            del links[key]


def _styles() -> str:
    font = look.FONTS[0]
    defaults = (
        f'<w:docDefaults><w:rPrDefault><w:rPr><w:rFonts w:ascii="{font}" w:hAnsi="{font}" w:cs="{font}"/>'
        '<w:lang w:val="en-GB"/></w:rPr></w:rPrDefault></w:docDefaults>'
    )
    right = f'<w:tab w:val="right" w:pos="{twips(look.WIDTH)}"/>'
    dotted = f'<w:tab w:val="right" w:leader="dot" w:pos="{twips(look.WIDTH)}"/>'
    number = f'<w:tab w:val="left" w:pos="{twips(look.NUMBER_WIDTH)}"/>'
    indent = twips(look.INDENT)
    # The format fixes the order of a style's parts, so each has those before its spacing and those after it.
    layouts = {
        "Normal": ("<w:widowControl/>", ""),
        "Heading 1": (f"<w:keepNext/><w:tabs>{number}</w:tabs>", '<w:outlineLvl w:val="0"/>'),
        "Heading 2": ("<w:keepNext/>", '<w:outlineLvl w:val="1"/>'),
        "Front Heading": ("<w:keepNext/>", ""),
        "Caption": ("<w:keepNext/>", ""),
        "List Bullet": (
            f'<w:numPr><w:numId w:val="1"/></w:numPr><w:tabs><w:tab w:val="num" w:pos="{indent}"/></w:tabs>',
            f'<w:ind w:left="{indent}" w:hanging="{indent}"/>',
        ),
        "TOC 1": (f"<w:keepNext/><w:tabs>{number}{dotted}</w:tabs>", ""),
        "Header": (f"<w:tabs>{right}</w:tabs>", ""),
        "Footer": (f"<w:tabs>{right}</w:tabs>", ""),
    }
    texts = [_text_style(name, style, *layouts.get(name, ("", ""))) for name, style in look.STYLES.items()]
    gap = f'<w:spacing w:after="0" w:line="{twips(look.TABLE_GAP)}" w:lineRule="exact"/>'
    others = (
        _style("Table Gap", f"<w:pPr>{gap}</w:pPr>"),
        _style("Picture", f'<w:pPr><w:spacing w:after="{twips(look.TABLE_GAP)}"/></w:pPr>'),
    )
    return "".join((defaults, *texts, *others, *_table_styles()))


def _style(name: str, content: str, kind: str = "paragraph") -> str:
    base = '<w:basedOn w:val="Normal"/>' * (kind == "paragraph" and name != "Normal")
    following = '<w:next w:val="Normal"/>' * ("Heading" in name)
    default = ' w:default="1"' * (name == "Normal")
    about = f'<w:name w:val="{name.lower() if name in BUILT_IN else name}"/>{base}{following}<w:qFormat/>'
    return f'<w:style w:type="{kind}"{default} w:styleId="{style_id(name)}">{about}{content}</w:style>'


def _text_style(name: str, style: look.Style, before: str, after: str) -> str:
    line = round(240 * look.LINE / 1.15)  # Single spacing is 240, and 1.15 times the size of Arial.
    spacing = f'w:before="{twips(style.before)}" w:after="{twips(style.after)}" w:line="{line}" w:lineRule="auto"'
    size = round(2 * style.points)
    letters = f'{"<w:b/>" * style.bold}<w:color w:val="{style.colour}"/><w:sz w:val="{size}"/><w:szCs w:val="{size}"/>'
    return _style(name, f"<w:pPr>{before}<w:spacing {spacing}/>{after}</w:pPr><w:rPr>{letters}</w:rPr>")


def _table_styles() -> list[str]:
    def frame(rules: tuple[str, ...], pad: float) -> str:
        borders = "".join(f'<w:{side} w:val="single" w:sz="4" w:color="{look.RULE}"/>' for side in rules)
        margins = {"top": look.LEADING, "left": pad, "bottom": look.LEADING / 4, "right": pad}
        cells = "".join(f'<w:{side} w:w="{twips(width)}" w:type="dxa"/>' for side, width in margins.items())
        return (
            f'<w:tblPr><w:tblStyleRowBandSize w:val="1"/><w:tblBorders>{borders}</w:tblBorders>'
            f"<w:tblCellMar>{cells}</w:tblCellMar></w:tblPr>"
        )

    def fill(rows: str, colour: str) -> str:
        shade = f'<w:shd w:val="clear" w:color="auto" w:fill="{colour}"/>'
        return f'<w:tblStylePr w:type="{rows}"><w:tcPr>{shade}</w:tcPr></w:tblStylePr>'

    header, boxes = fill("firstRow", look.HEADER), ("top", "left", "bottom", "right", "insideH", "insideV")
    return [
        _style("Report Table", frame(("bottom",), look.PAD) + header + fill("band2Horz", look.STRIPE), "table"),
        _style("Key Figures", frame((), look.KEY_PAD) + fill("firstRow", look.STRIPE), "table"),
        _style("Signatures", frame(boxes, look.PAD) + header, "table"),
    ]
