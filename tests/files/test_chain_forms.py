"""Stack-ups in the forms that people write them. Each expected value was added up by hand."""

import pytest
from saved_tables import book_of, ods_of, refused, with_results

from bearinglab.files import read_table
from bearinglab.files.chains import load_chain, read_chain
from bearinglab.tolerance import allocate
from bearinglab.tolerance.links import exact_mean, rss, worst_case

HEAD = "name,sensitivity,nominal_mm,upper_mm,lower_mm"
# 42 +0.15/-0.05, less 25 0/-0.06, less 16.5 +-0.05.
UNEVEN = (0.4, 0.76)
# The same sizes with +-0.15, +-0.06 and +-0.05.
EVEN = (0.24, 0.76)


@pytest.fixture
def load(tmp_path):
    def run(content, **options):
        path = tmp_path / "links.csv"
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return load_chain(path, **options)

    return run


def added(table):
    table.require(range(len(table.links)), range(len(table.links)))
    return pytest.approx(worst_case(table.links), abs=1e-12)


@pytest.mark.parametrize(
    "heading",
    [
        "name,nominal,tol_plus,tol_minus,sign",
        "Component,Nominal (mm),+Tol,-Tol,Direction (+/-)",
        "Description,Dimension,Tol (+),Tol (-),+/-",
        "Dimension,Value [mm],Tol +,Tol \N{EN DASH},Dir.",
        "partName,nominalValue,plusTolerance,minusTolerance,multiplier",
        "Feature,Basic size,Upper Tol.,Lower Tol.,Sense",
        "dimension_id,nom,tolerance_pos,tolerance_neg,Effect on gap",
        "Item,Length_mm,+ve tol,-ve tol,Factor",
        "Bauteil,Nennmaß,oberes Abmaß,unteres Abmaß,Richtung",
        "Nom,Cote nominale,Écart supérieur,Écart inférieur,Sens",
        "Pos.,Nennmaß [mm],ob. Abmaß,unt. Abmaß,Vorz.",
        "组成环,基本尺寸,上偏差,下偏差,增减环",
        "name,nominal,ES,EI,direction",
    ],
)
@pytest.mark.parametrize("minus", ["-", ""])
def test_headings_are_known_and_the_minus_may_lack_its_sign(load, heading, minus):
    table = load(
        f"{heading}\ncase,42,0.15,{minus}0.05,1\nsleeve,25,0,{minus}0.06,-1\nring,16.5,0.05,{minus}0.05,-1"
    )
    assert added(table) == UNEVEN
    assert [link.name for link in table.links] == ["case", "sleeve", "ring"]
    assert not any("not used" in warning for warning in table.warnings)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("component,nominal_mm,tolerance_mm,direction\na,42,0.15,1\nb,25,0.06,-1\nc,16.5,0.05,-1", EVEN),
        ("part,size,+/-\na,42,±0.15\nb,-25,+/- 0.06\nc,-16.5,0.05 mm", EVEN),
        ("part;dim;Total tolerance;dir\na;42;0,3;add\nb;25;0,12;Subtract\nc;16,5;0,1;sub", EVEN),
        ("part,+,-,Tol\na,42,,0.15\nb,,25,0.06\nc,,16.5,0.05", EVEN),
        ("part,dir,nominal,tol\na,+,42,+0.15/-0.05\nb,-,25,0/-0.06\nc,\N{MINUS SIGN},16.5,±0.05", UNEVEN),
        ("part,dir,size\npart 1,+,Ø42 +0.15 -0.05\npart 2,-,25 -0.06\npart 3,-,16.5±0.05 mm", UNEVEN),
        ("part;dir;size\na;增环;42 (+0,15/-0,05)\nb;减环;25 0/-0,06\nc;减环;16,5 ± 50 µm", UNEVEN),
        ("part,dir,min,max\na,+,41.95,42.15\nb,-,24.94,25\nc,-,16.45,16.55", UNEVEN),
        ("part,nominal,LSL,USL\na,42,41.95,42.15\nb,-25,24.94,25\nc,-16.5,-16.55,-16.45", UNEVEN),
        ("part,dir,nominal,min,max\na,+,42,-0.05,0.15\nb,-,25,-0.06,0\nc,-,16.5,-0.05,0.05", UNEVEN),
        (f"{HEAD}\na,1,42,42.15,41.95\nb,-1,25,25,24.94\nc,-1,16.5,16.55,16.45", UNEVEN),
        ("part,nominal,upper,lower\na,42,0.15,-0.05\nb,-25,0,-0.06\nc,-16.5,0.05,-0.05", UNEVEN),
        ("part,dir,nominal,upper,lower\na,+,42,0.15,-0.05\nb,-,-25,0,-0.06\nc,-,-16.5,0.05,-0.05", UNEVEN),
        ("part,dir,nominal,tol,upper,lower\na,+,42,,0.15,-0.05\nb,-,25,,0,-0.06\nc,-,16.5,0.05,,", UNEVEN),
        ("part,dir,nominal,Tolerance,\n,,,+,-\na,+,42,0.15,0.05\nb,-,25,0,0.06\nc,-,16.5,0.05,0.05", UNEVEN),
        ("part,direction,sensitivity,nominal,tol\na,+,1,42,0.15\nb,-,0.5,50,0.12\nc,-,1,16.5,0.05", EVEN),
        ("part,dir,qty,nominal,tol\na,+,1,42,0.15\nb,-,2,12.5,0.03\nc,-,,16.5,0.05", EVEN),
        ("part,dir,nominal,tol,use\na,+,42,0.15,y\nb,-,41.5,0.11,y\nold,-,3,0.1,no", EVEN),
        ("part,dir,nominal,tol\na,+,100,1%\nb,-,50,0.5", (48.5, 51.5)),
        ("name,nominal,tol\na,10,0.1\nb,20,0.2", (29.7, 30.3)),
        ("name,dir,nominal,upper limit,lower limit\na,+,42,0.15,0.15\nb,-,41.5,0.11,0.11", EVEN),
        ("name,dir,nominal,tol\na,+,42,0.15\nWC sleeve,-,41.5,0.1\nrunout,,0,0.01", EVEN),
        ("name,nominal,tol\na,42,0.15\nb,-41.5,0.11\nTotal,0.5,0.26\nGap,0.5,0.26", EVEN),
        (
            "Item,Description,Nominal,Tol,Type\n1,a,42,.15,Increasing\n2,b,41.5,.11,Decreasing\n3,c,.5,,Closing",
            EVEN,
        ),
        ('name,dir,nominal,tol\na,+,"1,200",0.15\nb,-,"1,199.5",.11', EVEN),
        ("name,dir,nominal,tol\na,opens gap,42,0.15\nb,closes the gap,41.5,0.11", EVEN),
        ("name,effect,nominal,tol\na,increases,42,0.15\nb,decreases,41.5,0.11", EVEN),
        ("name,dir,nominal,tol\na,+X,42,0.15\nname,dir,nominal,tol\nb,-X,41.5,0.11", EVEN),
        ("Pos;Nennmaß;Höchstmaß;Mindestmaß;Richtung\n1;42;42,15;41,85;+\n2;41,5;41,61;41,39;-", EVEN),
        ("name,dir,nominal,pos,neg\na,+,42,0.15,0.15\nb,-,41.5,0.11,0.11", EVEN),
        ("name,dir,lower_bound,upper_bound\na,forward,41.85,42.15\nb,inverse,41.39,41.61", EVEN),
        ("name,dir,size\na,+,42.15/41.95\nb,-,24.94 - 25 mm\nc,-,16.45...16.55", UNEVEN),
        ("name,dir,nominal,tol\na,+,42,-0.05 to +0.15\nb,-,25,-0.06~0\nc,-,16.5,0.05", UNEVEN),
        # ISO 286: 25 H7 is +0.021/0, g6 -0.007/-0.020, e7 -0.040/-0.061 and k6 +0.015/+0.002.
        ("name,direction,nominal,fit\nbore,1,25,H7\njournal,-1,25,g6", (0.007, 0.041)),
        ("name,direction,nominal\nbore,1,25 H7\njournal,-1,⌀25g6", (0.007, 0.041)),
        ("name,direction,nominal\nbore,1,25H7\njournal,-1,25e7", (0.04, 0.082)),
        ("name,direction,nominal,tolerance\nbore,1,25,H7\njournal,-1,24.9,0.01", (0.09, 0.131)),
        (f"{HEAD}\nbore,1,25,0,-0.01\njournal,-1,25,0.015,0.002", (-0.025, -0.002)),
        ("name,dir,nominal,+tol,-tol\nbore,+,25,0,0.01\njournal,-,25,+0.015,+0.002", (-0.025, -0.002)),
        ("name,dir,nominal,upper tol,lower tol\na,+,25,0.021,0\nb,-,25,0.015,0.002", (-0.015, 0.019)),
        ("name,dir,nominal,upper tol,lower tol\na,+,25,0.021,0\nb,-,25,0,0.013", (0, 0.034)),
        # Units.
        ("name,dir,nominal,upper,lower,unit\na,1,40,0.1,-0.1,mm\nb,-1,1.5,0.002,-0.002,in", (1.7492, 2.0508)),
        ("name,dir,nominal,tol\na,1,40 mm,0.1\nb,-1,1.5 in,0.002", (1.7492, 2.0508)),
        ("name,dir,nominal (in),upper,lower\na,1,2.000,.004,-.004\nb,-1,1.980,.002,-.002", (0.3556, 0.6604)),
        ("name,dir,nominal,tol (thou)\na,1,2.000,4\nb,-1,1.980,2", (0.3556, 0.6604)),
        ("All dimensions in inches\nname,dir,nominal,tol\na,1,2,0.004\nb,-1,1.98,0.002", (0.3556, 0.6604)),
        ("# Units: inch\nname,dir,nominal,tol\na,1,2,0.004\nb,-1,1.98,0.002", (0.3556, 0.6604)),
        ("name,dir,nominal,tol\n,,mm,µm\na,1,42,150\nb,-1,41.5,110", EVEN),
        ("name,dir,nominal,Tolerance (± µm)\na,1,42,150\nb,-1,41.5,110", EVEN),
    ],
)
def test_each_form_adds_up(load, text, expected):
    assert added(load(text)) == expected


@pytest.mark.parametrize(
    "under",
    [
        "Total,,0.5,0.26",
        "Gap,,0.5,0.26\nWorst case min,,0.24,\nWorst case max,,0.76,",
        "end gap,-,0.5,0.26",
        ",,0.5,0.26\n",
        "Dim 4,+,,\nDim 5,+,,",
        ",Select,0,0",
        "\nRSS,0.169\nSpec,0.1,0.9",
    ],
)
def test_results_and_spare_rows_are_left_out_and_reported(load, under):
    table = load(f"name,dir,nominal,tol\ncase,+,42,0.15\nsleeve,-,25,0.06\nring,-,16.5,0.05\n{under}")
    assert added(table) == EVEN
    assert "left out" in " ".join(table.warnings)


def test_a_link_may_be_called_a_clearance_or_a_total(load):
    rows = "total length,+,42,0.15\nsleeve,-,41.4,0.06\nbearing clearance,-,0.1,0.05"
    table = load(f"name,dir,nominal,tol\n{rows}")
    assert (added(table), table.warnings) == (EVEN, ())
    flush = load("name,dir,nominal,tol\ntotal length,+,50,0.1\na,-,20,0.02\nb,-,30,0.03")
    assert (added(flush), flush.warnings) == ((-0.15, 0.15), ())


@pytest.mark.parametrize("saved", [lambda rows: book_of(Stack=rows), ods_of])
def test_a_template_with_a_title_and_spare_rows(load, saved):
    rows = [
        ["Gap study"],
        ["Dim. ID", "Dim. Name", "Nominal", "Upper Tolerance", "Lower Tolerance", "Polarity"],
        [1, "case depth", 42, 0.15, -0.15, "Positive"],
        [2, "sleeve", 25, 0.06, -0.06, "Negative"],
        [3, "ring", 16.5, 0.05, -0.05, "Negative"],
        *([number, "", "", "", "", "Select"] for number in range(4, 21)),
    ]
    table = load(saved(rows))
    assert (added(table), table.links[0].name) == (EVEN, "case depth")
    assert "rows 6 to 22: left out as spare" in table.warnings[0]


def test_numbered_names_are_no_comments(load):
    table = load(f"{HEAD}\n# 1 outer,1,52.515,0.004,0\n# 2 inner,-1,34.5,0,-0.004\nroller,-2,9,0,-0.001")
    assert added(table) == (0.015, 0.025)


@pytest.mark.parametrize(
    ("names", "page"),
    [(("외륜 궤도", "내륜 궤도", "롤러"), "cp949"), (("d\u0131ş bilezik", "iç bilezik", "makara"), "cp1254")],
)
def test_names_in_a_code_page(load, names, page):
    text = "{}\n{},1,52.515,0.004,0\n{},-1,34.5,0,-0.004\n{},-2,9,0,-0.001".format(HEAD, *names)
    table = load(text.encode(page))
    assert (added(table), tuple(link.name for link in table.links)) == ((0.015, 0.025), names)


def test_a_formula_that_was_never_computed_is_refused(load):
    book = book_of(Stack=[HEAD.split(","), ["housing", 1, 30.2, 0.1, "=-D2"]])
    with refused("row 2", "=-D2", "recalculate"):
        load(with_results(book, 0, calculated=False))
    assert added(load(with_results(book, -0.1, calculated=True))) == (30.1, 30.3)


def test_micrometres_in_a_column_of_millimetres(load):
    text = f"{HEAD}\nouter,1,52.515,4,0\ninner,-1,34.5,0,-4\nroller,-2,9,0,-1"
    with refused("row 2", "look like micrometres", "--tolerance-unit um"):
        load(text)
    assert added(load(text, tolerance_unit="µm")) == (0.015, 0.025)
    assert added(load(text, tolerance_unit="mm")) == (0.015, 10.015)
    (warning,) = load(f"{HEAD}\nouter,1,52.515,4,0\ninner,-1,34.5,0,-0.004").warnings
    assert "row 2: the deviations are very large" in warning
    assert not load(f"{HEAD}\nframe,1,1200,2,-2\ndoor,-1,100,1,-1").warnings


def test_flags_name_unknown_columns_and_each_column_is_accounted_for(load):
    text = "Osa,Mitta,Ylä,Ala,Suunta,Paino\na,42,0.15,0.05,+,3\nb,25,0,0.06,-,2\nc,16.5,0.05,0.05,-,1"
    with refused("no column 'nominal'", "--column nominal=", "Mitta"):
        load(text)
    table = load(text, columns={"nominal": "mitta", "plus": "Ylä", "minus": "4"})
    assert added(table) == UNEVEN
    assert table.columns == {
        "Osa": "name",
        "Mitta": "nominal size, in mm",
        "Ylä": "upper deviation, in mm",
        "Ala": "lower deviation without its minus sign, in mm",
        "Suunta": "direction",
        "Paino": "not used",
    }
    bare = load(text.split("\n", 1)[1], columns={"nominal": "2", "plus": "3", "minus": "4"}, unit="cm")
    assert added(bare) == (4, 7.6)


def test_distributions_sigma_levels_and_counts(load):
    text = "name,dir,nominal,tol,dist,sigma,qty\na,+,10,0.1,Gaussian,6,1\nb,-,2,0.1,rectangular,3,2"
    links = load(text).links
    assert [(link.name, link.distribution, link.cpk) for link in links] == [
        ("a", "normal", 2),
        ("b (1)", "uniform", 1),
        ("b (2)", "uniform", 1),
    ]
    table = load("name,dir,nominal,tol,sigma\na,+,10,0.3,0.1")
    assert (table.links[0].cpk, table.columns["sigma"]) == (1, "not used")
    assert load("name,dir,nominal,tol,dist\na,+,10,0.3,Normal (4.5 sigma)").links[0].cpk == 1.5
    assert load("name,dir,nominal,tol,Cp,Cpk\na,+,10,0.3,2,1.5").links[0].cpk == 1.5


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (f"{HEAD}\nshaft,1,25,0.02,0.01", "is read as plus"),
        ("name,nominal,upper,lower\na,42,0.1,-0.1\nb,-25,0,-0.06", "size on the drawing"),
        ("name,nominal,tol\na,10,0.1\nb,20,0.2", "every link adds"),
        ("name,dir,nominal,tol,min,max\na,+,10,0.1,9.8,10.2", "'max' gives another tolerance than 'tol'"),
        ("name,dir,nominal,upper,lower,fit\na,+,25,0.03,0,H7", "'fit' gives another tolerance"),
        ("name,dir,nominal,tol\na,1,10,0.1\nb,0,5,0.1", "direction of 0"),
    ],
)
def test_each_guess_is_told(load, text, words):
    assert words in " ".join(load(text).warnings)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (f"{HEAD}\na,1,42,0.15,-0.15\nb,-1,25,0.06,0.06", ("row 3", "leaves no tolerance", "minus=lower_mm")),
        (f"{HEAD}\na,1,42,0,0.1", ("above the upper one", "--column minus=")),
        ("name,dir,nominal,upper tol,lower tol\na,+,42,0.15,0.05", ("no sign", "minus=5", "lower=5")),
        ("name,dir,nominal,+tol,-tol\na,+,42,0.15,0.05\nb,-,25,0,-0.06", ("row 2", "no sign")),
        ("name,dir,nominal,min,max\na,+,42,0.05,0.15\nb,-,41,0,0.1\nc,-,1,0.2,0.1", ("above the upper one",)),
        ("name,dir,nominal,tol,unit\na,+,42,150,um", ("tolerances alone", "--unit mm")),
        ("name,dir,nominal,tol_m\na,+,42,0.15", ("in metres", "--tolerance-unit")),
        ("name,dir,nominal,tol\na,+,(42),(0.15)\nb,-,41,0.1", ("row 2", "not a finite number")),
        ("name,dir,nominal,tol\na,+,42,-0.1", ("one side or both",)),
        ("name,dir,nominal,tol,\na,+,42,0.1,0.2", ("column 5", "no heading")),
        ("name,dir,nominal,tol_plus\na,+,42,0.1", ("no column 'lower'",)),
        ("name,dir,nominal,tol\na,+,42,0.1\nb,maybe,25,0.1", ("row 3", "'maybe' is no direction")),
        ("name,dir,nominal,tol\na,+,42,0.1\nb,,25,0.1", ("row 3", "is empty")),
        ("name,suunta,nominal,tol\na,ylös,42,0.1\nb,alas,25,0.1", ("'suunta'", "--column direction=2")),
        ("name,dir,sensitivity,nominal,tol\na,+,-1,42,0.1", ("contradicts",)),
        ("name,dir,nominal,tol\na,+,42,0.1\nb,fills gap,25,0.1", ("row 3", "no direction")),
        ("name,dir,nominal,tol\na,+,42,0.1\nbearing clearance,alas,0.02,0.01", ("row 3", "no direction")),
        ("name,nominal,tol,a_i\na,42,0.1,1\nb,25,0.1,-1\nc,33,0.1,-0.5", ("--column sensitivity=4",)),
        ("stack_id,dir,nominal,tol\nA,+,42,0.1\nA,-,41,0.1\nB,+,9,0.1\nB,-,8,0.1", ("several chains",)),
        (f"{HEAD}\na,1,42,0.1,0\nStack 2,,,,\n{HEAD}\nb,1,9,0.1,0", ("row 4", "second table")),
        (f"{HEAD}\na,1,42,0.1,0\n\n{HEAD}\nb,1,9,0.1,0", ("row 4", "second table")),
        ("name,dir,nominal,tol,type\na,+,42,0.1,unilateral", ("row 2", "+0.1/0")),
        ("name,dir,nominal,tol\na,+,42,0.1/0.08", ("one side or both",)),
        ("name,dir,nominal,fit\na,+,25,H7/g6", ("two parts",)),
        ("name,dir,nominal,fit\na,+,25,Q7", ("row 2", "no ISO 286 class")),
        ("name,dir,nominal,tol,unit\na,+,25,0.1,deg", ("'deg' is no length",)),
        ("name,dir,nominal_mm,tol,unit\na,+,25,0.1,in", ("says in", "says mm")),
        ("name,dir,nominal,tol,unit\na,+,25,0.1,mm\nb,+,1,0.1,in\nc,+,1,0.1,", ("row 4", "is empty")),
        ("name,dir,nominal (mm),nominal (in),tol\na,+,25.4,1,0.1", ("both", "--column nominal=")),
        (f"{HEAD}\na,1,42,42.1,41.9\nb,-1,25,0.1,-0.1", ("like sizes here", "row 3")),
        ("name,dir,nominal (in),tol\na,+,2.125,4\nb,-,1.98,2", ("thousandths",)),
    ],
)
def test_what_could_mean_two_things_is_refused(load, text, words):
    with refused(*words):
        load(text)


def test_a_table_that_is_already_read_gives_its_chain(examples):
    assert added(read_chain(read_table(examples / "radial-chain.csv"))) == (0.015, 0.025)


@pytest.mark.parametrize(
    "target",
    [
        "Gap (target),-,-,-,-,0.5",
        "Sollmaß,-,-,-,-,0.5",
        "Target gap,,,,+,0.5",
        "Gap,0.5,-,-,-,",
        "Target gap,0.5,,,-,",
    ],
)
def test_a_row_that_holds_only_the_target_is_left_out(load, target):
    links = "bore depth,30,30.1,29.9,+,30\ncollar,29.5,29.55,29.45,-,-29.5"
    table = load(f"Part,Nom,Upper,Lower,Direction,Contribution\n{links}\n{target}")
    assert added(table) == (0.35, 0.65)
    assert any("row 4" in warning and "left out" in warning for warning in table.warnings)


@pytest.mark.parametrize(
    "text",
    [
        "Source,Tol (+/- mm)\nseat runout,0.02\nring runout,0.01\nspacer parallelism,0.02",
        "No,Part,Upper,Lower\n1,seat,0.02,-0.02\n2,ring,0.01,-0.01\n3,spacer,0.02,-0.02",
        "Part,Direction,Total tolerance (um)\nseat,+,40\nring,-,20\nspacer,-,40",
    ],
)
def test_tolerances_without_nominals_give_the_deviation(load, text):
    table = load(text)
    assert added(table) == (-0.05, 0.05) and rss(table.links) == pytest.approx((-0.03, 0.03))
    assert any("each is 0" in warning for warning in table.warnings)


def test_sizes_under_an_unknown_heading_are_not_taken_for_no_nominals(load):
    text = "Part,Mitta,Tolerance\nseat,20,0.02\nring,5,0.01\nshim,2,0.02"
    with refused("--column nominal=HEADING"):
        load(text)
    assert added(load(text, columns={"nominal": ""})) == (-0.05, 0.05)


SHIFTED = "name,nominal,tolerance,direction,{}\npocket,20.2,0.09,1,{}\ninsert,20,0.12,-1,{}"


@pytest.mark.parametrize(
    ("cells", "flags"),
    [
        (("mean_shift", 0.03, 0), []),
        (("Mean shift (um)", "", -30), []),
        (("Mean", 20.23, -20), []),
        (("Process mean", 20.21, 19.98), []),
        (("Lage", 0.03, 0), ["--column", "mean=Lage"]),
    ],
)
def test_parts_whose_mean_is_off_centre(cli, tmp_path, cells, flags):
    # The gap is 0.23 with a deviation of 0.05, so the yield is Phi(1.4) - Phi(-2.6) = 91.46 %.
    (tmp_path / "a.csv").write_text(SHIFTED.format(*cells))
    result = cli(
        "chain", tmp_path / "a.csv", "--limits", "0.1:0.3", "--samples", 200_000, *flags, "--json"
    ).json
    assert result["monte_carlo"]["yield_pct"] == pytest.approx(91.46, abs=0.2)
    assert [result["mean"], result["worst_case"]["min"], result["rss"]["max"]] == pytest.approx(
        [0.23, -0.01, 0.38]
    )


def test_a_shift_is_written_back_and_allowed_for(cli, load, tmp_path):
    links = load(SHIFTED.format("mean_shift", 0.03, 0)).links
    assert cli("chain", tmp_path / "links.csv", "--samples", 1000, "--out", tmp_path / "out").code == 0
    assert load_chain(tmp_path / "out/links.csv").links == links
    assert exact_mean(allocate(links, (0.1, 0.3), method="rss")) == pytest.approx(0.2, abs=1e-3)
    assert worst_case(allocate(links, (0.1, 0.3))) == pytest.approx((0.1, 0.3))


def test_a_shift_in_standard_deviations_is_not_taken_for_a_length(load):
    with refused("row 2", "outside their limits"):
        load(SHIFTED.format("Mean shift", 1.5, 1.5))
