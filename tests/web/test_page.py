"""The page in headless Chromium. Loading takes seconds, so the tests share one visit, which starts from a link."""

import json
import subprocess
import sys
from urllib.parse import quote, unquote

import pytest

from tests.web.visitor import PATH, visiting
from web.build import examples

SHARED = "C = 1 + x*C^2"
MARKUP = "<img src=nowhere onerror=\"document.title='changed'\">"
PROVED = dict.fromkeys(["count", "solve", "recurrence", "asymptotics"], "proved")


@pytest.fixture(scope="module")
def visitor(site, tmp_path_factory):
    with visiting(site, tmp_path_factory.mktemp("profile")) as visitor:
        visitor.page.goto(f"{visitor.address}#{quote(SHARED)}")
        visitor.at_first = {name: visitor.page.is_visible(name) for name in ("#text", "#examples", "#bar", ".solve")}
        visitor.shared = visitor.finish(), visitor.page.input_value("#text")
        yield visitor
        assert visitor.faults == []


def test_the_box_shows_at_once_and_a_shared_link_runs(visitor):
    assert visitor.at_first == {"#text": True, "#examples": True, "#bar": True, ".solve": False}
    assert visitor.shared == (PROVED, SHARED)


def test_av_1342_is_proved_and_copied_and_its_certificate_checks_in_both_places(visitor, tmp_path):
    page = visitor.page
    assert visitor.run("Av(1342)") == PROVED
    assert "1, 1, 2, 6, 23, 103, 512, 2740, 15485, 91245, 555662" in page.inner_text(".count")
    assert page.locator(".solve math msqrt").count()
    assert "(1 - 8*x)*sqrt(1 - 8*x)" in visitor.copied("[data-copy=text]")
    page.click(".solve summary:text('LaTeX')")
    assert r"\sqrt{1 - 8" in visitor.copied(".solve details[open] button")
    assert unquote(visitor.copied("[data-copy=link]")) == unquote(page.url) == f"{visitor.address}#Av(1342)"

    with page.expect_download() as saving:
        page.click(".solve a[download]")
    saving.value.save_as(file := tmp_path / "proof.json")
    checked = subprocess.run([sys.executable, "-m", "gfkit", "check", file], capture_output=True, text=True)
    assert checked.stdout.startswith("proved") and "Av(1342)" in checked.stdout, checked.stderr

    dropped = page.evaluate_handle(
        "text => { const data = new DataTransfer(); data.items.add(new File([text], 'proof.json')); return data; }",
        file.read_text(),
    )
    page.dispatch_event("body", "drop", {"dataTransfer": dropped})
    page.wait_for_selector(".check")
    assert visitor.finish() == {"check": "proved"}

    file.write_text(json.dumps(json.loads(file.read_text()) | {"minpoly": "x*F**2 - F + 1"}))
    page.set_input_files("#file", file)
    page.wait_for_selector(".check .status:not(.proved)")
    assert visitor.finish() == {"check": "refuted"}


@pytest.mark.parametrize(
    ("kind", "terms", "statuses"),
    [
        ("inversion sequences", "1, 1, 2, 6, 22, 87, 354, 1465", PROVED),
        ("paths", "1, 1, 1, 2, 4, 8, 17, 37, 82", PROVED),
        ("grammar", "1, 1, 3, 11, 45, 197, 903", PROVED),
        ("sum", "1, 5, 73, 1445, 33001", PROVED | {"solve": "unknown"}),
    ],
)
def test_examples(visitor, kind, terms, statuses):
    visitor.page.click(f"[data-kind='{kind}']")
    assert visitor.finish() == statuses
    assert terms in visitor.page.inner_text(".count")


def test_an_entry_is_audited_and_its_text_stays_text(visitor):
    visitor.run(f"{examples()['entry']}\n%F A999999 {MARKUP}")
    verdicts = visitor.page.locator(".verdicts .status").all_inner_texts()
    assert verdicts == ["definition", "proved", "proved", "refuted", "proved", "not read"]
    assert MARKUP in visitor.page.inner_text(".audit") and not visitor.page.locator("img").count()


def test_bad_input_is_marked_at_its_place(visitor):
    page = visitor.page
    assert visitor.run("A = 1 + x*B\nB = 1 + x*A^^2") == {}
    assert page.inner_text("#error h2").startswith("Line 2, column 13: ")
    assert page.inner_text("#error mark") == "^"
    assert page.eval_on_selector("#text", "box => [box.selectionStart, box.selectionEnd]") == [24, 25]


@pytest.mark.parametrize("text", [MARKUP, "/gfkit/answers.py"])
def test_a_link_brings_neither_markup_nor_a_file(visitor, text):
    page = visitor.page
    visitor.run("x^^2")
    page.goto(f"{visitor.address}#{quote(text)}")
    page.wait_for_selector("#error:visible:not(:has-text('^^'))")
    assert visitor.finish() == {} and page.input_value("#text") == text
    assert text[:15] in page.inner_text("#error pre")
    assert page.title() == "gfkit" and not page.locator("img").count()


def test_it_fits_a_phone_in_the_dark(visitor):
    page = visitor.page
    visitor.run("a(n) = 3^n + 2^n + n^5")
    page.set_viewport_size({"width": 320, "height": 640})
    page.emulate_media(color_scheme="dark")
    assert page.evaluate("document.documentElement.scrollWidth") <= 320
    assert page.evaluate("getComputedStyle(document.body).backgroundColor") == "rgb(21, 23, 27)"


def test_a_long_run_stops_and_the_page_survives_running_out_of_memory(visitor):
    page = visitor.page
    visitor.start("Av(1324)")
    page.wait_for_selector(".source")
    page.wait_for_selector("#detail:has-text('·')")
    with page.expect_worker() as fresh:
        page.press("#stop", "Enter")
    assert page.inner_text("#status") == "Stopped" and "avoid 1324" in page.inner_text(".source")

    visitor.wait_until_ready()  # The new worker has little memory to spare, and is refused any more.
    fresh.value.evaluate("() => { WebAssembly.Memory.prototype.grow = () => { throw new RangeError(); }; }")
    visitor.run("a(n) = 2^n")
    assert "too large for the browser's memory" in page.inner_text("#local"), page.inner_text("main")
    assert page.inner_text("#local pre") == "gfkit report 'a(n) = 2^n'"
    assert visitor.run("a(n) = 2^n") == PROVED and not page.is_visible("#local")


def test_no_other_host_is_asked_and_the_text_goes_nowhere(visitor, site):
    own = {PATH + path.relative_to(site).as_posix() for path in site.rglob("*")} | {PATH}
    assert set(visitor.served) <= own
    assert any(address.endswith(".wasm") for address in visitor.requested)  # The worker's requests are heard too.
    assert [address for address in visitor.requested if not address.startswith((visitor.address, "data:"))] == []
