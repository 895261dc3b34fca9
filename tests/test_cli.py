import io
import itertools
import json
import os
import re
import subprocess
import sys
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest

from windlib import InputError, wind
from windlib.book import example_file
from windlib.commands.report import write_report

SITE = ["--terrain", "B", "--w0", "0.5", "--damping", "0.02"]
SIZE = ["--height", "261.7", "--width", "57"]


def test_one_building_by_frequencies_or_periods(cli):
    status, text, errors = cli("drf", *SITE, *SIZE, "--f1", 0.125, "--f2", 0.5)
    assert (status, errors) == (0, "")
    assert cli("drf", *SITE, *SIZE, "--period", 8, "--t2", 2)[1] == text
    text = cli("drf", *SITE, *SIZE, "--f1", 0.146, "--mode-exponent", 1.59)[1]
    roof = next(line for line in text.splitlines() if line.startswith(" 1.0")).split()
    assert [float(v) for v in roof[3:5]] == pytest.approx([1.665, 1.595], abs=1e-3)  # Table 5


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        (["--f1", 0.2], "add --f2 or --t2 or --mode-exponent"),
        (["--f1", 0.2, "--f2", 0.3], "2.8 or more"),
        (["--t1", 0, "--f2", 1], "t1: must be positive"),
        (["--f1", "nan", "--f2", 1], "f1: is missing or not finite"),
        (["cases.csv"], "cannot be combined"),
    ],
)
def test_bad_flags_get_one_line(cli, flags, message):
    status, text, errors = cli("drf", *SITE, *SIZE, *flags)
    assert (status, text, errors.count("\n")) == (2, "", 1)
    assert message in errors


def test_drf_loads_neither_matplotlib_nor_jupyter(python, tmp_path):
    done = python(
        "-X", "importtime", "-m", "windlib", "drf", example_file("buildings.csv"), cwd=tmp_path
    )
    results = [
        f"{what}_{how}" for what in ("nu", "drf") for how in ("code", "practical", "integral")
    ]
    assert list(pd.read_csv(io.StringIO(done.stdout)))[-6:] == results
    assert "numpy" in done.stderr
    assert not re.search(r"scipy\.(signal|stats|optimize|interpolate|linalg)", done.stderr)
    assert not re.search("matplotlib|jupyter|IPython|papermill|nbformat|pandas", done.stderr)


def test_assess_matches_a_design_program_and_keeps_names_as_text(cli, write, tmp_path):
    rows = [f"{i},5,1e6,3e9,27,=<script>x</script>" for i in range(30, 0, -1)]
    path = write("\n".join(["storey,height,mass,shear_stiffness,width,<img src=x>", *rows]))
    flags = ["--terrain", "C", "--w0", 0.75, "--damping", "5%", "--shape-coefficient", 1.4]
    flags += ["--period", 3.11898, "--mode", "tangent", "--out", tmp_path / "out"]
    status, text, _ = cli("assess", path, *flags)
    assert status == 0
    assert "from the top down" in text
    assert sorted(p.name for p in (tmp_path / "out").iterdir()) == ["report.html", "storeys.csv"]
    storeys = pd.read_csv(tmp_path / "out" / "storeys.csv")
    assert storeys["force (kN)"][[0, 29]].tolist() == pytest.approx([110.565, 428.111], rel=4e-4)
    assert storeys["<img src=x>"][0].startswith("'=")
    page = (tmp_path / "out" / "report.html").read_text(encoding="utf-8")
    assert not re.search(
        r"<script|<img src=x|https?:|import |SYNTHETIC|" + re.escape(str(tmp_path)), page
    )
    for part in ("&lt;script&gt;", "along-wind response only", "windlib version", "data:image/png"):
        assert part in page


@pytest.mark.parametrize("count", [1, 2000])
def test_assess_at_both_ends_of_its_range(cli, write, tmp_path, count):
    row = "4,1e6,1e9,30\n" if count == 1 else "0.1,3e4,1e11,30\n"
    path = write("height,mass,shear_stiffness,width\n" + row * count)
    assert cli("assess", path, *SITE, "--out", tmp_path / "out")[0] == 0
    storeys = pd.read_csv(tmp_path / "out" / "storeys.csv")
    assert len(storeys) == count
    assert np.isfinite(storeys.to_numpy()).all()


def test_a_failed_run_keeps_earlier_results(cli, write, tmp_path):
    text = example_file("storeys.csv").read_text(encoding="utf-8")
    source, report = write(text, name="storeys.csv"), write("earlier", name="report.html")
    attempts = {
        "is the input": [source],
        "comfort_w0: 300 looks like Pa": [source, "--comfort-w0", 300],
        "buckles under its own weight": [write(text.replace("(kN", "(N"))],
        "cannot be read": [tmp_path / "absent.csv"],
    }
    for message, arguments in attempts.items():
        status, _, errors = cli("assess", *arguments, *SITE, "--out", tmp_path)
        assert status == 2
        assert message in errors.splitlines()[-1]
    assert (report.read_text(), source.read_text(encoding="utf-8")) == ("earlier", text)
    assert len(list(tmp_path.iterdir())) == 3


def test_a_misspelt_parameter_is_an_error(tmp_path):
    with pytest.raises(InputError, match="dampng: is not a parameter"):
        write_report("08", {"dampng": 0.05}, tmp_path / "out")
    assert list(tmp_path.iterdir()) == []


def test_coherence_of_synthetic_forces(cli, tmp_path):
    z, speeds = np.array([20, 30, 50, 80]), [20, 21, 23, 25]
    models = wind.VonKarmanSpectrum(120), wind.LoadCoherence(120, 300, 40, 0.15)
    forces = wind.simulate(z, speeds, 5, *models, steps=20_000, dt=0.25, seed=0)
    path = tmp_path / "forces.txt"
    np.savetxt(path, np.c_[0.25 * np.arange(20_000), forces], header="time a b c d")
    flags = ["--heights", "20,30,50,80", "--speeds", "20,21,23,25", "--length-scale", 120]
    flags += ["--building-height", 300, "--out", tmp_path]
    assert "height and width" in cli("coherence", path, *flags)[2]
    assert cli("coherence", path, *flags, "--building-width", 40)[0] == 0
    fits = json.loads((tmp_path / "fits.json").read_text(encoding="utf-8"))
    assert fits["kind"] == "loads"
    assert "forces at 4 heights" in (tmp_path / "report.html").read_text(encoding="utf-8")
    assert "no model fits" not in str(fits["warnings"])
    assert fits["krenk_c"] < 5  # more coherent than the wind's 6
    assert min(fits["models"], key=lambda name: fits["models"][name]["rms"]) == "load_parabola"


def test_coherence_warns_when_no_model_fits(cli, tmp_path):
    frame = pd.read_csv(example_file("records.csv"), skiprows=1)
    frame.iloc[:, 2] = np.roll(frame.iloc[:, 2], 20)  # one logger's clock is 10 s late
    frame.to_csv(path := tmp_path / "late.csv", index=False)
    status, _, errors = cli("coherence", path, "--out", tmp_path / "out")
    assert status == 0
    assert "warning: no model fits" in errors


def test_assess_takes_a_tables_direction_and_order(cli, write, tmp_path):
    rows = "".join(f"4,1e6,{k}e9,{k + 5}e9,30\n" for k in (1, 2, 3))
    path = write("height,mass,shear_stiffness_x,shear_stiffness_y,width\n" + rows)
    flags = ["--direction", "y", "--order", "top-down", "--out", tmp_path / "out"]
    assert cli("assess", path, *SITE, *flags)[0] == 0
    storeys = pd.read_csv(tmp_path / "out" / "storeys.csv")
    assert storeys["shear_stiffness"].tolist() == [8e9, 7e9, 6e9]


def test_drf_accounts_for_its_file_and_writes_one_for_excel(cli, write, tmp_path):
    path = write("名称,terrain,w0,height,width,f1,damping,beta\n甲,D,0.5,60,40,0.5,0.05,1\n# end\n")
    _, text, errors = cli("drf", path, "--mode", "table")
    assert text.startswith("名称,terrain")
    for part in ("'beta' as mode_exponent", "calculation: '名称'", "row 3 (comment)"):
        assert part in errors
    assert "--mode has no effect" in errors
    assert "floor on μz" in errors
    assert cli("drf", path, "--out", tmp_path / "new" / "out.csv")[:2] == (0, "")
    assert (tmp_path / "new" / "out.csv").read_text(encoding="utf-8") == "\ufeff" + text
    assert "is the input" in cli("drf", path, "--out", path)[2]


def test_flags_name_or_ignore_a_column(cli, write):
    path = write(
        "terrain,w0,tall,width,f1,damping,beta,Width\nB,0.5,200,40,0.2,0.02,1.5,30\n".replace(
            "Width", "宽度"
        )
    )
    assert "Not understood: 'tall'" in cli("drf", path)[2]
    status, text, _ = cli("drf", path, "--rename", "tall=height (m)", "--ignore", "宽度")
    assert status == 0
    assert pd.read_csv(io.StringIO(text)).loc[0, ["height", "width"]].tolist() == [200, 40]


def test_a_storey_table_needs_its_site(cli, tmp_path):
    status, _, errors = cli("assess", example_file("storeys.csv"), "--w0", 0.5, "--out", tmp_path)
    assert status == 2
    assert "add --terrain, --damping" in errors


def test_assess_takes_a_design_programs_file_as_it_is(cli, summary, tmp_path):
    status, text, errors = cli("assess", summary("YJK"), "--out", tmp_path / "out")
    assert status == 0, errors
    assert "wind along X" in text
    assert "Basements left out: storey 1." in text
    assert "may count gravity twice" in errors
    storeys = pd.read_csv(tmp_path / "out" / "storeys.csv")
    assert storeys["force (kN)"].iloc[-1] == pytest.approx(428.111, rel=4e-4)
    page = (tmp_path / "out" / "report.html").read_text(encoding="utf-8")
    for part in (
        "层间位移角",
        "刚重比",
        "风振系数",
        "Unconfirmed",
        "By construction",
        "1/800",
        "0.14/ratio",
    ):
        assert part in page


def test_long_work_shows_its_progress(cli, write, monkeypatch):
    clock = itertools.count(step=10)
    monkeypatch.setattr("windlib._progress.time", SimpleNamespace(monotonic=lambda: next(clock)))
    path = write(
        "terrain,w0,height,width,f1,damping,beta\n" + "B,0.5,200,40,0.2,0.02,1.5\n" * 10_000
    )
    errors = cli("drf", path)[2]
    assert "Reading input.csv: 10,000 rows" in errors
    assert "10,000 of 10,000 buildings" in errors


@pytest.mark.skipif(os.name == "nt", reason="makes symbolic links and a pipe")
def test_drf_writes_through_a_symbolic_link_and_over_no_pipe(cli, root, tmp_path):
    cases = root / "data" / "examples" / "buildings.csv"
    (tmp_path / "kept").mkdir()
    link, real = tmp_path / "link.csv", tmp_path / "kept" / "real.csv"
    link.symlink_to(real)
    for _ in ("dangling", "existing"):
        assert cli("drf", cases, "--out", link)[0] == 0
        assert link.is_symlink()
        assert "drf_integral" in real.read_text(encoding="utf-8-sig")
        real.write_text("earlier")
    os.mkfifo(pipe := tmp_path / "pipe")
    assert "no ordinary file" in cli("drf", cases, "--out", pipe)[2]
    assert pipe.is_fifo()


def test_drf_marks_any_csv_for_excel_and_touches_no_other_file(cli, write, tmp_path):
    cases = write("名称,terrain,w0,height,width,f1,damping,beta\n甲,B,0.5,200,40,0.2,0.02,1.5\n")
    draft = write("mine", name=".UP.CSV.part")
    assert cli("drf", cases, "--out", tmp_path / "UP.CSV")[0] == 0
    assert (tmp_path / "UP.CSV").read_text(encoding="utf-8").startswith("\ufeff名称")
    assert (draft.read_text(), len(list(tmp_path.iterdir()))) == ("mine", 3)


def test_drf_gives_a_hint_when_its_file_is_held_open(cli, write, tmp_path, monkeypatch):
    def denied(*_):
        raise PermissionError(13, "Permission denied")

    if os.name != "nt":  # only Windows locks an open file
        monkeypatch.setattr(Path, "replace", denied)
    with (out := write("earlier")).open():
        status, _, errors = cli("drf", example_file("buildings.csv"), "--out", out)
    assert (status, "open in another program" in errors) == (2, True)
    assert (out.read_text(), list(tmp_path.iterdir())) == ("earlier", [out])


def test_drf_ends_quietly_when_its_reader_has_gone():
    reader, writer = os.pipe()
    os.close(reader)
    command = [sys.executable, "-m", "windlib", "drf", *SITE, *SIZE, "--f1", "0.125", "--f2", "0.5"]
    done = subprocess.run(command, stdout=writer, stderr=subprocess.PIPE)
    os.close(writer)
    assert (done.returncode, done.stderr) == (0, b"")


def test_assess_replaces_its_own_table_and_never_the_users(cli, write, tmp_path):
    table = write("height,mass,shear_stiffness,width\n4,1e6,1e9,30\n", name="storeys.csv")
    source = write(before := table.read_text())
    status, _, errors = cli("assess", source, *SITE, "--out", tmp_path)
    assert (status, "would be lost" in errors, table.read_text()) == (2, True, before)
    table.unlink()
    assert [cli("assess", source, *SITE, "--out", tmp_path)[0] for _ in range(2)] == [0, 0]


@pytest.mark.parametrize("kind", [AssertionError, NotImplementedError, OSError])
def test_no_failure_has_an_empty_message(cli, monkeypatch, kind):
    def mute(_):
        raise kind

    monkeypatch.setattr("windlib.cli._reproduce", mute)
    status, _, errors = cli("reproduce")
    assert status and kind.__name__ in errors and "in mute" in errors
