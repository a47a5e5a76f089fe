"""The Word file's structure, and a council's own template."""

import io
import zipfile
from pathlib import Path

import docx
import pytest
from docx.enum.style import WD_STYLE_TYPE
from docx.oxml import OxmlElement
from docx.oxml.ns import qn
from docx.shared import Mm, Pt
from PIL import Image

from airshed.outputs.figures.gallery import Picture
from airshed.outputs.report.layout import lay_out
from airshed.outputs.report.model import (
    Bullets,
    Contents,
    Heading,
    Paragraph,
    Report,
    Table,
    numbered,
)
from airshed.outputs.report.word import write_word
from airshed.readers.word_template import read_word_template
from builders import refused


def picture(name, width=165, height=100):
    png = io.BytesIO()
    Image.new("RGB", (width, height)).save(png, "png")
    return Picture(name, png.getvalue(), "A map.", None)


def written(folder, text="Smoke", template=None):
    blocks = numbered(
        [
            *(Heading("Summary", numbered=False), Paragraph(text, "lead", label=text), Contents()),
            *(Heading(text), Bullets([text]), Table(text, [text], [[text]])),
            *(picture("a"), picture("b"), Heading("Winds"), Heading("Calms", 2), picture("c")),
        ]
    )
    report = Report(text, "winds", [text], text, text, blocks, lay_out(blocks), template)
    write_word(report, folder / "report.docx")
    return docx.Document(folder / "report.docx")


def in_style(document, *names):
    return [paragraph.text for paragraph in document.paragraphs if paragraph.style.name in names]


def test_the_contents_are_a_field_that_is_already_filled_in(tmp_path):
    document = written(tmp_path)
    body = document.element.body
    # The summary has its own page. Two pictures of 100 mm fit in 257 mm, and a third does not.
    entries = [entry.split("\t") for entry in in_style(document, "toc 1", "toc 2")]
    assert entries == [["Summary", "1"], ["1. Smoke", "2"], ["2. Winds", "3"], ["2.1 Calms", "3"]]
    assert [title for title, _ in entries] == in_style(document, "Heading 1", "Heading 2")
    assert body.xpath(".//w:hyperlink/@w:anchor") == body.xpath(".//w:bookmarkStart/@w:name")
    assert body.xpath(".//w:instrText/text()")[0].startswith("TOC ")
    marks = body.xpath(".//w:fldChar/@w:fldCharType")
    assert marks.count("begin") == marks.count("separate") == marks.count("end")


def test_there_is_a_cover_and_captions_are_numbered_by_fields(tmp_path):
    document = written(tmp_path)
    first_heading = next(p for p in document.paragraphs if p.style.name == "Heading 1")
    assert in_style(document, "Title", "Subtitle") == ["Smoke", "Winds"]
    assert first_heading.paragraph_format.page_break_before
    assert in_style(document, "Caption")[:2] == ["Table 1. Smoke", "Figure 1. A map."]
    assert len(document.element.xpath("//w:instrText[starts-with(., 'SEQ Figure')]")) == 3


def test_long_and_control_coded_text_goes_anywhere(tmp_path):
    document = written(tmp_path, "A\x00\x1b\x0b\ufffe\udc80Z " * 60)
    assert document.core_properties.author == ("A     Z " * 60)[:255]
    assert document.tables[0].cell(1, 0).text == "A     Z " * 60


def test_a_picture_shrinks_a_little_to_finish_a_page_but_not_a_lot():
    start = [Heading("Summary"), Contents(), picture("first", height=115)]
    nearly = lay_out([*start, picture("second", height=115)])
    assert nearly.pages[-1] == 2
    assert 0.7 * 115 < nearly.picture_mm["second"] < 115
    hardly = lay_out([*start, Paragraph("word " * 260), picture("second", height=115)])
    assert (hardly.pages[-1], hardly.picture_mm["second"]) == (3, 115)


def test_the_map_gives_way_to_the_words_so_that_the_summary_keeps_to_two_pages():
    words = [Paragraph("word " * 700), picture("map", height=165), Paragraph("word " * 500)]
    layout = lay_out([Heading("Summary"), *words, Contents()])
    assert layout.pages[-2:] == [2, 3]
    assert 70 < layout.picture_mm["map"] < 150


def council_template(path, bare=False):
    """Big numbered headings, a letterhead in its first section and narrow pages, as a .dotx."""
    document = docx.Document()
    heading = document.styles["Heading 1"]
    heading.font.size = Pt(31)
    heading.element.pPr.get_or_add_numPr().get_or_add_numId().val = 1
    document.sections[0].header.paragraphs[0].text = "Letterhead"
    document.sections[0].footer.paragraphs[0].text = "Council footer"
    document.add_paragraph("Type here")
    page = document.add_section()
    page.page_width, page.left_margin, page.right_margin = Mm(200), Mm(40), Mm(40)
    if bare:  # as Word saves a new document, with no style that has not been used
        for style in list(document.styles):
            if style.name != "Normal":
                style.delete()
        rels = document.part.rels
        del rels[next(key for key in rels if rels[key].reltype.endswith("numbering"))]
    else:
        document.styles["List Bullet"].delete()
        document.styles["Caption"].element.name_val = "Caption"  # as LibreOffice names it
        document.part.numbering_part.element.append(OxmlElement("w:numIdMacAtCleanup"))
    saved = io.BytesIO()
    document.save(saved)
    with zipfile.ZipFile(saved) as source, zipfile.ZipFile(path, "w") as template:
        for name in source.namelist():
            template.writestr(name, source.read(name).replace(b"document.main", b"template.main"))
    return read_word_template(path)


def test_a_template_gives_its_styles_and_pages_but_not_its_text(tmp_path):
    document = written(tmp_path, template=council_template(tmp_path / "council.dotx"))
    (page,) = document.sections
    assert document.styles["Heading 1"].font.size == Pt(31)
    assert in_style(document, "Heading 1") == ["Summary", "Smoke", "Winds"]  # Word numbers them
    assert page.header.paragraphs[0].text == "Letterhead"
    assert [line.text for line in page.footer.paragraphs] == ["Council footer", "Smoke"]
    assert "Type here" not in [paragraph.text for paragraph in document.paragraphs]
    assert document.inline_shapes[0].width.mm == pytest.approx(120, abs=0.1)
    assert sum(column.width.mm for column in document.tables[0].columns) == pytest.approx(120, 0.01)


@pytest.mark.parametrize("bare", [False, True])
def test_styles_that_a_template_lacks_are_added(tmp_path, bare):
    document = written(tmp_path, template=council_template(tmp_path / "council.dotx", bare))
    lists = document.part.numbering_part.element
    bullets = lists.num_having_numId(document.styles["List Bullet"].element.pPr.numPr.numId.val)
    kind = f"w:abstractNum[@w:abstractNumId = '{bullets.abstractNumId.val}']"
    assert lists.xpath(f"{kind}/w:lvl/w:numFmt/@w:val") == ["bullet"]
    assert in_style(document, "List Bullet", "Heading 2") == ["Smoke", "2.1 Calms"]
    assert document.tables[0].style.name == "Table Grid"
    assert [style.style_id for style in document.styles].count("Caption") == 1


def test_a_template_with_fractions_as_google_docs_saves_them(tmp_path):
    template = docx.Document()
    for name in ("left", "right", "header"):
        template.sections[0]._sectPr.pgMar.set(qn(f"w:{name}"), "1417.3228346456694")
    template.sections[0]._sectPr.pgSz.set(qn("w:w"), "11905.511811023624")
    template.styles["Heading 1"].element.rPr.sz.set(qn("w:val"), "40.0")
    template.styles.add_style("1.1", WD_STYLE_TYPE.PARAGRAPH)
    template.save(path := str(tmp_path / "council.docx"))
    document = written(tmp_path, template=read_word_template(Path(path)))
    (page,) = document.sections
    assert (page.left_margin.twips, page.page_width.twips) == (1417, 11906)
    assert document.styles["Heading 1"].font.size == Pt(20)
    assert document.styles["1.1"].style_id == "1.1"


def zipped(**parts):
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as archive:
        for name, text in parts.items():
            archive.writestr(name, text)
    return content.getvalue()


@pytest.mark.parametrize(
    ("content", "code"),
    [
        (b"", "empty"),
        (b"\xd0\xcf\x11\xe0 and so on", "not_docx"),
        (zipped(letter="Dear")[:20], "damaged"),
        (zipped(letter="Dear"), "not_word"),
        (zipped(**{"[Content_Types].xml": "<Types"}), "not_word"),
    ],
    ids=["empty", "old", "cut", "zip", "xml"],
)
def test_a_bad_template_is_refused(tmp_path, content, code):
    (path := tmp_path / "council.docx").write_bytes(content)
    with refused(code, file=path.name):
        read_word_template(path)
