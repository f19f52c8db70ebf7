"""Each guard, against a server that the test starts on loopback. The files outside are the test's own."""

import json
import socket

import pytest

from bearinglab import InputError
from bearinglab.app import server

CASE = "[bearing]\nbore_mm = 40\nouter_diameter_mm = 80\nwidth_mm = 18\n"
EVENT = "time_s,radial_load_N\n0,4321\n0.01,100\n"


@pytest.fixture
def outside(app):
    """A table beside the app's folder, and a link to it in the folder."""
    (app.root / "a.toml").write_text(CASE)
    (path := app.root.parent / "private.csv").write_text(EVENT)
    try:
        (app.root / "link.csv").symlink_to(path)
        (app.root / "up").symlink_to(path.parent)
    except OSError:
        pytest.skip("needs symbolic links")
    return path


def test_it_listens_on_loopback_only(tmp_path):
    with server.open_server(tmp_path, 0, []) as (made, address):
        host, port = made.socket.getsockname()
        assert host == "127.0.0.1" and address.startswith(f"http://127.0.0.1:{port}/")


def test_a_taken_port_or_folder_is_named(app, tmp_path):
    with pytest.raises(InputError, match="already open"), server.open_server(app.root, 0, []):
        pass
    with (
        socket.create_server(("127.0.0.1", 0)) as taken,
        pytest.raises(InputError, match="in use"),
        server.open_server(tmp_path, taken.getsockname()[1], []),
    ):
        pass


def test_every_address_needs_the_token(app, serve, tmp_path):
    assert app.ask(f"/?token={app.token}")[2]["Location"] == f"/{app.token}/"
    with serve(tmp_path) as other:
        wrong = (
            "/",
            "/?token=",
            "/?token=ü",
            f"/?token={other.token}",
            f"/{other.token}/",
            f"/{app.token[:-1]}/",
        )
    for path in (*wrong, "/static/app.css", "/results", f"/results?token={app.token}"):
        status, text, _ = app.ask(path)
        assert status == 403 and app.token not in text, path
    assert app.ask("/new", {"name": "a", "kind": "case"})[0] == 403
    assert [app.ask(path)[0] for path in ("", "results", "static/app.css")] == [200] * 3
    assert not (app.root / "a.toml").exists()


def test_host_and_origin_must_be_its_own(app):
    new, own = {"name": "a", "kind": "case"}, f"127.0.0.1:{app.port}"
    for host in (f"example.invalid:{app.port}", "127.0.0.1:1", f"{own}.example.invalid"):
        assert app.ask("", Host=host)[0] == 403
    for origin in ("http://example.invalid", "null", "http://127.0.0.1:1", f"https://{own}"):
        assert app.ask("new", new, Origin=origin)[0] == 403
    assert not (app.root / "a.toml").exists()
    assert app.ask("", Host=f"localhost:{app.port}")[0] == 200
    assert app.ask("new", new, Origin=f"http://{own}")[0] == 200


def test_no_address_reaches_outside(app, outside):
    for path in ("files/../private.csv", "files/..%5Cprivate.csv", "files/link.csv", "files/up/private.csv",
                 f"files/{outside}", "table/link.csv", "table/..%5Cprivate.csv", "static/../folder.py",
                 "files/.bearinglab/app.lock"):  # fmt: skip
        status, text, _ = app.ask(path)
        assert status != 200 and "4321" not in text, path
    assert "link.csv" not in app.ask("")[1]


def test_nothing_is_written_outside(app, outside):
    before = set(outside.parent.iterdir())
    for name in (
        "../new.toml",
        "..\\new.toml",
        str(outside.with_name("new.toml")),
        "up/new.toml",
        "C:new.toml",
    ):
        assert app.ask(f"upload?name={name}", CASE, "PUT")[0] == 400
        assert app.ask("new", {"name": name, "kind": "case"})[0] == 400
        assert app.ask("case/a.toml/save", {"text": CASE, "changes": {}, "as": name})[0] == 400
    (app.root / "results").symlink_to(outside.parent)
    assert app.ask("start", {"action": "rating", "case": "a.toml"})[0] == 403
    assert set(outside.parent.iterdir()) == before


@pytest.mark.parametrize("name", ["../private.csv", "..\\private.csv", "{}", "link.csv", "up/private.csv"])
def test_no_case_or_table_names_a_file_outside(app, outside, name):
    name = name.format(outside)
    for lines in (
        f"[operation]\nevent = '{name}'",
        f"[operation]\nevent = {{ file = '{name}' }}",
        f"[[study.operating_points]]\nevent = '{name}'",
        f"[cage]\na_later_key = ['{name}']",
    ):
        (app.root / "b.toml").write_text(CASE + lines)
        answer = json.loads(app.ask("case/b.toml/rating", {"text": CASE + lines, "changes": {}})[1])
        assert "out of the app's folder" in answer["mistakes"][0]["text"]
        assert app.ask("start", {"action": "simulation", "case": "b.toml"})[0] == 403
    for heading, flags in (("trace", []), ("Datei", [["column", "trace=Datei"]])):
        (app.root / "rig.csv").write_text(f"shaft_speed_rpm,{heading}\n3000,{name}\n")
        assert (
            app.ask("start", {"action": "rig", "case": "a.toml", "file": "rig.csv", "flags": flags})[0] == 403
        )
    assert "out of the app" in app.ask("table/rig.csv?action=rig&role:Datei=trace")[1]
    for task in ({"action": "chain", "file": name}, {"action": "drawing", "study": name}):
        assert app.ask("start", task)[0] == 403
    assert not (app.root / "results").exists()


def test_a_task_takes_only_the_flags_of_its_page(app, outside):
    for task in ({"action": "rating", "flags": [["ross", "../out.toml"]]}, {"action": "verify"}):
        assert app.ask("start", task | {"case": "a.toml"})[0] == 400


def test_uploads_have_the_commands_limits(app):
    for name, megabytes in (("a.toml", 1), ("a.xlsx", 200), ("a.wav", 1000)):
        status, text, _ = app.ask(
            f"upload?name={name}", b"", "PUT", **{"Content-Length": f"{megabytes}000001"}
        )
        assert status == 400 and f"limit of {megabytes} MB" in text
    for name, body in (("numpy.py", "x"), ("page.html", "x"), ("nul.csv", "x"), ("a.csv", "")):
        assert app.ask(f"upload?name={name}", body, "PUT")[0] == 400
    assert list(app.root.glob("[!.]*")) == []
    assert app.ask("upload?name=a.toml", "#" * 10**6, "PUT")[0] == 200


def test_an_upload_replaces_nothing(app):
    for body in ("first", "second", "first"):
        app.ask("upload?name=a.csv", body, "PUT")
    assert {p.name: p.read_text() for p in app.root.glob("*.csv")} == {
        "a.csv": "first",
        "a (2).csv": "second",
    }


def test_users_text_stays_text(app):
    text = "<b id=x>'\"</textarea>"
    case = f"# {text}\n{CASE}name = {json.dumps(text)}\n{json.dumps(text)} = 1\n"
    (app.root / "a.toml").write_text(case)
    (app.root / "a.csv").write_text(f"name;nominal;tolerance;direction;{text[:8]}\n{text[:8]};1;0.1;+;1\n")
    named = {"text": CASE, "changes": {"bearing.name": text, "study.operating_points": [{"name": text}]}}
    pages = [app.ask(path)[1] for path in ("case/a.toml", "table/a.csv?action=chain", "results?of=<b id=x>")]
    pages += [json.loads(app.ask(f"case/a.toml/{part}", named)[1])["html"] for part in ("rating", "drawing")]
    assert all("&lt;b id=x" in page and "<b id=x" not in page for page in pages)
    assert "default-src 'self'" in app.ask("")[2]["Content-Security-Policy"]


def test_a_page_in_the_folder_cannot_use_the_app(app, tab):
    script = "fetch('../progress').then(() => 'reached', () => 'refused').then(word => document.title = word)"
    (app.root / "report.html").write_text(f"<main></main><script>{script}</script>")
    tab.open(app.page("files/report.html"))
    assert tab.until("document.title") == "refused"
