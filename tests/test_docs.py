import re
import shutil

import pandas as pd
import pytest
from matplotlib import pyplot
from samples import ROOT

import fecc
from fecc import demo
from fecc.config.curve_keys import Location, Session
from fecc.config.loading import load_config
from fecc.config.model import KINDS

PAGES = {path.name: path.read_text("utf-8") for path in [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]}


def blocks(language):
    found = {name: re.findall(rf"```{language}\n(.*?)```", text, re.DOTALL) for name, text in PAGES.items()}
    return [pytest.param(texts, id=name) for name, texts in found.items() if texts]


@pytest.mark.parametrize("texts", blocks("python"))
def test_python_examples_run(texts, here):
    shutil.copy(ROOT / "config.yaml", here)
    demo.write_demo_files()
    names = {"table": pd.DataFrame({name: fecc.read_series(demo.AIRPORTS, name) for name in ("Newark", "JFK")})}
    exec("\n".join(texts), names)
    assert abs(names["study"].correlation.rho).max() == 1
    assert "result" not in names or abs(names["result"].rho).max() == 1
    pyplot.close("all")


@pytest.mark.parametrize("texts", blocks("yaml"))
def test_config_examples_pass(texts, here):
    for text in texts:
        (here / "c.yaml").write_text(text, "utf-8")
        assert load_config("c.yaml").studies


def test_every_key_and_function_is_in_the_manual():
    assert [
        key for model in KINDS.values() for key in model.model_fields if f"`{key}`" not in PAGES["configuration.md"]
    ] == []
    assert [name for name in fecc.__all__ if name not in PAGES["library.md"]] == []


def anchors(text):
    """The anchors that GitHub gives a page's headings."""
    return {re.sub(r"[^\w -]", "", title).lower().replace(" ", "-") for title in re.findall(r"(?m)^#+ (.*)", text)}


def test_links_lead_somewhere():
    for name, text in PAGES.items():
        for target, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", text):
            path = (ROOT if name == "README.md" else ROOT / "docs") / (target or name)
            assert path.exists(), (name, target)
            assert not anchor or anchor in anchors(PAGES[path.name]), (name, anchor)


def test_what_the_manual_calls_a_key_is_one():
    keys = {key for model in (*KINDS.values(), Location, Session) for key in model.model_fields} | {"studies"}
    named = {key for text in PAGES.values() for key in re.findall(r"\b[Kk]ey `([^`:]+)", text)}
    assert named <= keys


def test_the_readme_lists_every_page():
    assert [name for name in PAGES if name != "README.md" and f"(docs/{name})" not in PAGES["README.md"]] == []
