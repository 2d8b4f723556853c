"""The layouts are FAO's; the numbers are made up."""

import pytest

from mse_cli.files.problems import InputError
from mse_cli.studies.kinds import load_scenario

SCENARIO = """
study: catch_only
catches: {file: catch.csv}
species: [{name: Albacore, code: ALB, scientific_name: Thunnus alalunga, k: 0.2, b: 3}]
"""
LONG = "species,year,catch\nAlbacore,2000,10\nAlbacore,2001,0\nAlbacore,2002,30.5\n"
CATCHES = {2000: 10, 2001: 0, 2002: 30.5}

BULK = """\
"COUNTRY.UN_CODE","SPECIES.ALPHA_3_CODE","AREA.CODE","MEASURE","PERIOD","VALUE","STATUS"
"036","ALB","57","Q_tlw",1999,0,"O"
"036","ALB","57","Q_tlw",2000,4,"A"
"450","ALB","51","Q_tlw",2000,6,"I"
"450","ALB","51","Q_tlw",2001,0,"N"
"450","ALB","51","Q_tlw",2002,30.5,"E"
"724","ALB","27","Q_tlw",2002,999,"A"
"392","MIW","57","Q_no_1",2002,12,"A"
"""
OLD_BULK = """\
Country,Fishing_Area,Species,Year,Unit,Quantity,Symbol
036,57,ALB,2000,t,10,F
450,51,ALB,2001,t,0,-
450,51,ALB,2002,t,30.5,
724,27,ALB,2002,t,999,
"""
FISHSTATJ = """\
"Country (Name)","ASFIS species (Name)","FAO major fishing area (Name)","Unit (Name)","Unit",\
"[1999]","S","[2000]","S","[2001]","S","[2002]","S"
"Australia","Albacore","Indian Ocean, Eastern","Tonnes - live weight","TLW, Number",0,"...",4,"",0,"N",0.5,"E"
"Mauritius","Albacore","Indian Ocean, Western","Tonnes - live weight","TLW, Number",0,"...",6,"I",0,"",30,""
"Spain","Albacore","Atlantic, Northeast","Tonnes - live weight","TLW, Number",9,"",9,"",9,"",9,""
"Totals - Tonnes - live weight","","","","",9,"",19,"",9,"",39.5,""
"FAO. 2024. Fishery and Aquaculture Statistics. Global capture production (FishStatJ)."
"""
OLD_FISHSTATJ = """\
Country (Country),Species (ASFIS species),Fishing area (FAO major fishing area),Measure (Measure),\
1999,2000,2001,2002
Australia,Albacore,"Indian Ocean, Eastern",Quantity (tonnes),...,4 F,0 0,0.5
Mauritius,Albacore,"Indian Ocean, Western",Quantity (tonnes),...,6,-,F 30
Totals - Quantity (tonnes),,,,0,10,0,30.5
"""
WEB_QUERY = """\
Country Name En,ASFIS species Scientific name,FAO major fishing area Name En,\
Detailed production source Name En,Unit Name,2002,2002 Flag,2001,2001 Flag,2000,2000 Flag
Australia,Thunnus alalunga,"Indian Ocean, Eastern",Capture production,Tonnes - live weight,30.5,,0,N,10,I
Mauritius,Thunnus alalunga,"Indian Ocean, Western",Aquaculture production,Tonnes - live weight,9,,9,,9,
"""


@pytest.fixture
def load(tmp_path):
    def load(text, **catches):
        (tmp_path / "catch.csv").write_text(text, encoding="utf-8")
        (tmp_path / "stock.yaml").write_text(SCENARIO)
        return load_scenario(tmp_path / "stock.yaml", {f"catches.{k}": v for k, v in catches.items()})

    return load


def warnings(scenario):
    return "\n".join(problem.message for problem in scenario.context.warnings)


@pytest.mark.parametrize(
    "text",
    [
        LONG,
        "Year,Catch (t)\n2002,30.5\n2001,0\n2000,10\n",
        "Species,2000,2001,2002\nalbacore,10,0,30.5\n",
        "scientific_name,X2000,X2001,X2002\nThunnus alalunga,10,0,30.5\n",
        "Catch by year,,\n,,\n" + LONG,
    ],
)
def test_plain_layouts(load, text):
    scenario = load(text)
    assert scenario.recorded == {"Albacore": CATCHES}
    assert not warnings(scenario)


@pytest.mark.parametrize("areas", ["[51, 57]", '["Indian Ocean, Western", "Indian Ocean, Eastern"]'])
@pytest.mark.parametrize("text", [BULK, OLD_BULK, FISHSTATJ, OLD_FISHSTATJ, WEB_QUERY])
def test_fao_layouts(load, text, areas):
    assert load(text, areas=areas).recorded == {"Albacore": CATCHES}


def test_named_columns_and_years(load):
    text = LONG.replace("species,year,catch", "especie,ano,captura")
    scenario = load(text, columns="{species: especie, year: ano, catch: captura}", years="[2001, 2002]")
    assert scenario.recorded == {"Albacore": {2001: 0, 2002: 30.5}}


def test_what_is_left_out_or_summed_is_said(load):
    said = warnings(load(BULK + '"036","ALB","57","Q_tlw",2002,0,"Q"\n'))
    assert "does not list them: MIW" in said
    assert "summed over COUNTRY.UN_CODE, AREA.CODE" in said
    assert "Albacore (2002)" in said
    assert "no area column" in warnings(load(LONG, areas="[51]"))
    assert "no value for 2002, so it runs from 2000 to 2001" in warnings(load(LONG.replace("30.5", "NA")))
    assert "Aquaculture" in warnings(load(WEB_QUERY))


@pytest.mark.parametrize(
    ("text", "settings", "message"),
    [
        (LONG.replace("Albacore,2001,0\n", ""), {}, "catch.csv  Albacore has no catch on record for 2001"),
        (LONG.replace("2001,0", "2001,"), {}, "no catch on record for 2001"),
        (BULK.replace('"N"', '"Q"'), {}, "no catch on record for 2001"),
        (LONG, {"years": "[2000, 2005]"}, "no catch on record after 2002"),
        (LONG, {"years": "[1990, 1995]"}, "has no catch in the chosen years"),
        (LONG.replace("30.5", "-3"), {}, "catch.csv:4  The catch of Albacore in 2002 is -3"),
        (FISHSTATJ.replace(",30,", ",-30,"), {}, "catch.csv:3  The catch of Albacore in 2002 is -30"),
        (LONG.replace("30.5", "lots"), {}, "catch.csv:4 .*lots"),
        (LONG.replace("Albacore", "Albacora"), {}, 'stock.yaml:4 .* is not there. Did you mean "Albacora"'),
        (LONG + "Albacore,2001,5\n", {}, "catch.csv:5  This row of Albacore repeats line 3"),
        (LONG + ",2003,5\n", {}, "catch.csv:5  The species is missing"),
        (LONG.replace("2001", "2001.5"), {}, "catch.csv:3  The year must be a whole number"),
        ("species,gear,2000,2001\nAlbacore,net,1,2\nAlbacore,Total,1,2\n", {}, "count Albacore twice"),
        ("species,2000,2001,[2001]\nAlbacore,1,2,2\n", {}, "two columns for 2001"),
        ("stock,species,2000,2001\nNorth,Albacore,1,2\nSouth,Albacore,1,2\n", {}, "could be North, South"),
        (BULK.replace("Q_tlw", "Q_no_1"), {}, "Give catches in tonnes"),
        (BULK, {"areas": "[58]"}, 'has no area "58"'),
        (LONG, {"columns.catch": "catsh"}, 'Did you mean "catch"'),
        ("species,amount\nAlbacore,1\n", {}, "A catch file has the columns"),
    ],
)
def test_mistakes_are_named(load, text, settings, message):
    with pytest.raises(InputError, match=message):
        load(text, **settings)


def test_an_absent_file_brings_the_scenarios_own_advice(load):
    with pytest.raises(InputError, match=r"(?s)There is no file.*Ask the ministry"):
        load(LONG, file="absent.csv", how_to_get="Ask the ministry.")


FLQUANT = '"","age","year","unit","season","area","iter","data"\n' + "".join(
    f'"{row}","all",{year},"unique","all","unique","1",{catch}\n'
    for row, (year, catch) in enumerate(CATCHES.items(), 1)
)


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("year catch\n2000 10\n2001 0\n2002 30.5\n", ""),
        ('"year" "catch"\n"1" 2000 10\n"2" 2001 0\n"3" 2002 30,5\n', ""),
        (FLQUANT, ""),
        (",catch\n2000,10\n2001,0\n2002,30.5\n", ""),
        ('"X2000" "X2001" "X2002"\n"Albacore" 10 0 30.5\n', ""),
        ("species,area,unit,year,catch\n,,,2000,10\n,,,2001,0\n,,,2002,30.5\n", ""),
        ("year,catch,landings\n2000,,10\n2001,,0\n2002,,30.5\n", ""),
        ("year,Hake,ALB\n2000,1,10\n2001,1,0\n2002,1,30.5\n", "does not list them: Hake"),
        ("year,landings,catch\n2000,9,10\n2001,0,0\n2002,9,30.5\n", 'not read: landings. The catch is "catch"'),
        ("year,landings,discards\n2000,10,1\n2001,0,1\n2002,30.5,1\n", "not read: discards"),
        ("species,2000,2001,2002,2003 (prelim.)\nAlbacore,10,0,30.5,7\n", "not read: 2003 (prelim.)"),
        ("slot,year,data\ncatch,2000,10\ncatch,2001,0\ncatch,2002,30.5\nlandings,2002,9\n", "not those of landings"),
        ("year,catch\n1999,-999\n2000,10\n2001,0\n2002,30.5\n", "missing: -999 for Albacore in 1999"),
        ("year,catch\n2000,10\n2001,0\n2002,30.5\nTotal,40.5\n", 'marked "Total" is left out'),
        ("year,catch\n,(kg)\n2000,10\n2001,0\n2002,30.5\n", 'is in "kg", where tonnes'),
    ],
)
def test_other_programs_layouts_are_read_and_what_is_unread_is_named(load, text, said):
    scenario = load(text)
    assert scenario.recorded == {"Albacore": CATCHES}
    assert said in warnings(scenario) and bool(said) == bool(warnings(scenario))


@pytest.mark.parametrize(
    "text",
    [
        "species\tyear\tcatch\nAlbacore\t2000\t1.234\nAlbacore\t2001\t2.500\nHake\t2000\t7,5\n",
        "species\t2000\t2001\nAlbacore\t1.234\t2.500\nHake\t7,5\t8\n",
    ],
)
def test_one_decimal_mark_holds_for_all_species_and_years(load, text):
    assert load(text).recorded == {"Albacore": {2000: 1234, 2001: 2500}}


@pytest.mark.parametrize(
    ("text", "message"),
    [
        *(
            (f"{header},year,catch\n1,2000,5\n2,2001,6\n3,2002,7\n4,2002,8\n", "catch.csv:5 .* repeats line 4")
            for header in ("", "X", "Unnamed: 0", "Nr", "effort")
        ),
        (FLQUANT + '"4","all",2002,"unique","all","unique","2",31\n', 'differ in "iter"'),
        ("year,Catch,catch_t\n2000,1,2\n2001,1,2\n", "Set catches.columns.catch"),
        ("species\tyear\tcatch\nHake\t2000\t7,5\nAlbacore\t2000\t1.5\n", "Use one mark"),
    ],
)
def test_what_could_be_summed_or_chosen_wrongly_is_refused(load, text, message):
    with pytest.raises(InputError, match=message):
        load(text)
