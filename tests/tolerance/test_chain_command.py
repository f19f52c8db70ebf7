import pytest
from conftest import ROOT

HEAD = "name,sensitivity,nominal_mm,upper_mm,lower_mm"


@pytest.fixture
def chain(cli, tmp_path):
    def run(text, *flags):
        path = tmp_path / "links.csv"
        path.write_text(text, encoding="utf-8")
        return cli("chain", path, "--samples", 20_000, *flags)

    return run


def test_mitcalcs_shaft_gives_its_published_answer(cli):
    path = ROOT.parent / "shared" / "outside" / "shaft-chain.csv"
    if not path.is_file():
        pytest.skip("the example is not distributed with the project")
    result = cli("chain", path, "--json").json
    assert (result["nominal"], result["mean"], result["worst_case"]) == (
        0.25,
        0.4,
        {"min": 0.017, "max": 0.783},
    )
    assert (result["rss"]["min"], result["rss"]["max"]) == pytest.approx(
        (0.4 - 0.17825, 0.4 + 0.17825), abs=5e-6
    )
    assert result["monte_carlo"]["yield_pct"] is None


def test_chens_pocket_and_roller_miss_their_window(cli, examples):
    arguments = "chain", examples / "pocket-chain.csv", "--limits", "0.280:0.290"
    result = cli(*arguments, "--json").json
    assert result["worst_case"] == {"min": -0.05, "max": 0.05}
    assert (result["closes"], result["monte_carlo"]["yield_pct"]) == (False, 0)
    assert "-0.05 to 0.05 mm, entirely misses the limits, 0.28 to 0.29 mm" in cli(*arguments).out


def test_the_radial_example_just_closes(cli, examples):
    result = cli("chain", examples / "radial-chain.csv", "--limits", "0.015:0.025", "--json").json
    assert (result["worst_case"], result["closes"]) == ({"min": 0.015, "max": 0.025}, True)
    assert [link["variance_share_pct"] for link in result["links"]] == pytest.approx(
        [400 / 9, 400 / 9, 100 / 9]
    )


def test_an_empty_row_is_solved_for(chain):
    result = chain(
        f"{HEAD}\npocket,1,,,\nroller,-1,9,0,-0.002", "--limits", "0.28:0.29", "--solve", "pocket", "--json"
    )
    pocket = result.json["links"][0]
    assert (pocket["nominal_mm"], pocket["upper_mm"], pocket["lower_mm"]) == (9.28, 0.008, 0)


def test_an_allocation_is_written_with_its_figures_and_reads_back(cli, examples, tmp_path):
    limits = "--limits", "0.2:0.6", "--samples", 1000, "--json"
    first = cli("chain", examples / "axial-chain.csv", *limits, "--allocate", "cost", "--out", tmp_path).json
    again = cli("chain", tmp_path / "links.csv", *limits)
    assert first["closes"]
    assert (again.json["links"], again.err) == (first["links"], "")
    assert all((tmp_path / name).read_bytes()[1:4] == b"PNG" for name in ("chain.png", "histogram.png"))


def test_names_stay_text_and_a_chain_without_variation_is_drawn(chain, tmp_path):
    result = chain(f"{HEAD}\n<b>$\\x$,1,0,0,0", "--limits", "-1:", "--out", tmp_path / "out")
    page = (tmp_path / "out" / "chain.html").read_text(encoding="utf-8")
    assert "at least -1 mm" in result.out
    assert "&lt;b&gt;" in page
    assert "<b>" not in page


def test_the_input_is_never_written_over(chain, tmp_path):
    result = chain(f"{HEAD}\na,1,1,0,0", "--out", tmp_path)
    assert (result.code, sorted(path.name for path in tmp_path.iterdir())) == (2, ["links.csv"])


def test_columns_carry_their_own_units(chain):
    result = chain("Part,Direction,Nominal (in),Upper (um),Lower (um)\na,1,2,30,10", "--json").json
    assert result["worst_case"] == {"min": 50.81, "max": 50.83}


def test_limits_in_inches(chain):
    text = "name,direction,nominal (in),upper (in),lower (in)\ncase,1,2.000,0.004,-0.004\nsleeve,-1,1.980,0.002,-0.002"
    for limits in ("0.010in:0.030in", "0.01:0.03 inch", "10thou:30thou", "254um:762um"):
        result = chain(text, "--limits", limits, "--json").json
        assert (result["limits"], result["closes"]) == ({"min": 0.254, "max": 0.762}, True)
        assert (result["worst_case"], result["warnings"]) == ({"min": 0.3556, "max": 0.6604}, [])
    bare = chain(text, "--limits", "0.010:0.030")
    assert "write 0.01in:0.03in" in bare.err
    assert "In inches, the worst case is 0.014 to 0.026." in bare.out


def test_the_output_tells_how_each_column_was_read(chain, tmp_path):
    text, flags = "Osa,Mitta,T,S\na,42,150,+\nb,41.5,110,-", "--column nominal=Mitta --column tolerance=3"
    result = chain(text, *flags.split(), "--tolerance-unit", "um", "--out", tmp_path / "out")
    page = (tmp_path / "out" / "chain.html").read_text(encoding="utf-8")
    assert "T       plus and minus, in um" in result.out
    assert "<td>T</td><td>plus and minus, in um</td>" in page
    assert "0.24      0.76" in result.out


def test_cpk_applies_to_normal_links_without_their_own(chain):
    text = f"{HEAD},distribution,cpk\na,1,1,1,0,,\nb,1,1,1,0,Normal,1.33\nc,1,1,1,0,uniform,"
    assert [link["cpk"] for link in chain(text, "--cpk", 2, "--json").json["links"]] == [2, 1.33, None]


def test_likely_slips_are_pointed_out(chain):
    result = chain(f"{HEAD},distrbution\na,1,10,10.1,9.9,uniform")
    assert "Did you mean 'distribution'" in result.err
    assert "look like sizes" in result.err


def test_a_chain_that_cannot_close_exits_1_and_lists_the_links(cli, examples):
    result = cli(
        "chain", examples / "axial-chain.csv", "--limits", "0.3:0.5", "--allocate", "equal", "--json"
    )
    assert result.code == 1
    assert result.json["used_by"][0] == {"name": "bearing A", "share_pct": pytest.approx(60)}


@pytest.mark.parametrize(
    ("text", "flags", "message"),
    [
        (f"{HEAD}\na,1,1,-0.1,0.1", "", "row 2: link 'a': upper_mm"),
        (f"{HEAD}\na,1,1,0.1,", "", "one deviation is empty"),
        (f"{HEAD}\na,1,1,,", "", "has no upper value"),
        (f"{HEAD}\na,1,,0,0", "--limits 0:1 --allocate equal", "has no nominal value"),
        (f"{HEAD}\na,,1,0,0", "", "sensitivity"),
        (f"{HEAD}\na,1,1e30,0,0", "", "nominal_mm"),
        (f"{HEAD},fixed\na,1,1,0,0,maybe", "", "yes or no"),
        ("name,sensitivity,mitta,upper_mm,lower_mm\na,1,5,0,0", "", "no column 'nominal'"),
        ("name,sensitivity,nominal_mm\na,1,1", "", "has no upper value"),
        ("name,sensitivity,nominal_N,upper,lower\na,1,1,0,0", "", "no length"),
        *(
            (f"{HEAD}\na,1,1,0.1,0", flags, message)
            for flags, message in [
                ("--limits 2:1", "below the second"),
                ("--limits 0,1:0,2", "decimal point"),
                ("--limits nan:1", "not a number"),
                ("--limits 1", "LOW:HIGH"),
                ("--limits 1: --solve a", "both ends"),
                ("--limits 1mm:2in", "one unit"),
                ("--limits 1:2kg", "no unit of length"),
                ("--unit N", "no unit of length"),
                ("--column nomnal=3", "Did you mean 'nominal'"),
                ("--column nominal=size", "no column 'size'"),
                ("--column nominal", "write it like"),
                ("--solve a", "--limits"),
                ("--limits 0:1 --allocate cheap", "Choose from"),
                ("--limits 0:1 --allocate equal --step-mm nan", "step"),
                ("--method rss", "belongs to"),
                ("--samples 0", "samples"),
                ("--samples 99999999999", "samples"),
                ("--seed -1", "seed"),
                ("--cpk inf", "--cpk"),
            ]
        ),
    ],
)
def test_bad_input_exits_2_and_says_why(chain, text, flags, message):
    result = chain(text, *flags.split())
    assert result.code == 2
    assert message in result.err
