"""No word or sign that is left over of a header may hide a height, a unit or a count."""

import numpy as np
import pytest

from windlib import InputError
from windlib.tables import drf_table, read_records, read_storeys

U = np.random.default_rng(0).normal([10, 11], 1, (200, 2)).round(2)


@pytest.fixture
def record(write):
    """Two channels. In their header, # stands for 4 and 7, and @ for 9 and 2."""

    def save(header):
        names = [header.replace("#", z).replace("@", x) for z, x in ("49", "72")]
        rows = [f"{i / 10}\t{a}\t{b}" for i, (a, b) in enumerate(U)]
        return write("\n".join(["\t".join(["time", *names]), *rows]))

    return save


@pytest.mark.parametrize(
    "header",
    [
        *("u(x=0.@m, z=#m)", "u(z=#m, x=0.@m)", "u x=@m y=@m z=#m", "u(H=@m, Z=#m)"),
        *("u(x=@m, z=#000mm)", "u(x=@, z=#)", "u(z0=0.@m, z=#m)", "u(U=1@m/s, z=#m)"),
        *("u(x=-0.@m, z=#m)", "u_#m_Thies", "u_#m_x"),
    ],
)
def test_the_height_is_the_z(record, header):
    given = read_records(record(header))
    assert given.heights == pytest.approx([4, 7])
    assert given.values == pytest.approx(U)


@pytest.mark.parametrize(
    "header",
    [
        *("u_x@m_z#m", "u_@m_#m", "u_#m_boom@m", "1@0m塔#m风速", "u_#ft_@in"),
        *("u(x=@00mm, z=#00)", "u(x=@m, h=#m)", "u(x=@m, z=0.#H)"),
        *("u(x=@m, Δz=#m)", "u(z=#m; z=@m)", "u_1~#m", "u 1 to #m", "u_#m+5", "u_5+#m"),
        *("u z=-#m", "u_1e#m", "u_1,#00mm", "u_#m ASL", "海拔#m风速", "u #m below roof"),
    ],
)
def test_a_height_in_doubt_is_asked_for(record, header):
    with pytest.raises(InputError, match='--heights "Z1,Z2"'):
        read_records(record(header))
    assert read_records(record(header), heights=[4, 7]).values == pytest.approx(U)


@pytest.mark.parametrize(
    "header",
    [
        *("u_#m x100", "u_#m ×0.1", "u_#m*10", "u_#m_cms", "u_#m_ft_s", "u_#m_mV_raw"),
        *("u_#m %", "u²_#m", "u_#m Beaufort", "u_#m normalised", "#m归一化风速"),
    ],
)
def test_a_speed_in_doubt_is_asked_for(record, header):
    with pytest.raises(InputError, match='--speeds "U1,U2"'):
        read_records(record(header))
    assert read_records(record(header), speeds=[20, 22]).speeds.tolist() == [20, 22]


@pytest.mark.parametrize(
    ("header", "size"),
    [("u_#m (×10^2 cm/s)", 1), ("u_x#0m", 1), ("u_#0ft_S", 1), ("u_#m_fps", 0.3048)],
)
def test_a_known_unit_or_a_boom_is_no_doubt(record, header, size):
    assert read_records(record(header)).values == pytest.approx(size * U)


@pytest.mark.parametrize("header", ["u (0.@m, #m)", "u(x=@m, z/H=0.#)"])
def test_lengths_in_a_bracket_with_no_z_give_no_height(record, header):
    with pytest.raises(InputError, match='--heights "Z1,Z2"'):
        read_records(record(header))


def storeys(old, new):
    rows = [f"{label}\t4\t1e6\t1e9\t30" for label in (1, 8, 3)[:: 1 if old == "storey" else 3]]
    return "\n".join(["storey\theight\tmass\tshear_stiffness\twidth".replace(old, new), *rows])


@pytest.mark.parametrize(
    ("old", "new"),
    [
        *(("height", h) for h in ("∑层高", "height'", "height x2", "height (2 storeys)", "层高×2")),
        *(("mass", h) for h in ("∑mass", "质量/m", "质量/m (t)", "质量(t)/m", "质量×g", "质量N")),
        *(("mass", h) for h in ("mass %", "mass (×1000)", "mass kt", "mass (t) kg", "质量(万)")),
        *(("shear_stiffness", h) for h in ("剪切刚度/h", "剪切刚度·h", "shear stiffness e6")),
        *(("width", h) for h in ("width/2", "width (half)", "宽度×h")),
        *(
            ("storey", h)
            for h in ("storey (count)", "楼层(数)", "storeys (no.)", "数量(层)", "楼层n")
        ),
    ],
)
def test_a_storey_header_with_more_in_it_is_a_question(write, old, new):
    assert len(read_storeys(write(storeys("width", "width"))).model) == 1
    with pytest.raises(InputError, match="--"):
        read_storeys(write(storeys(old, new)))


def test_a_shear_stiffness_in_newtons_is_ga(write):
    given = read_storeys(write(storeys("shear_stiffness", "剪切刚度N")))
    assert given.model.shear_stiffness == pytest.approx([1e9 / 4])


@pytest.mark.parametrize(
    ("old", "new"),
    [
        *(("damping", h) for h in ("damping ‰", "阻尼比‰", "damping ×100", "damping (log dec)")),
        *(("f1", h) for h in ("基频ω", "1/f1", "f1 (rpm)")),
        *(("height", h) for h in ("height'", "height (storeys)", "高度(层)")),
        *(("w0", h) for h in ("w0 ×1.1", "w0 hPa", "w0 (10y)")),
    ],
)
def test_a_building_header_with_more_in_it_is_a_question(write, old, new):
    head = "terrain,w0,height,width,f1,damping,mode_exponent".replace(old, new)
    with pytest.raises(InputError, match="--rename"):
        drf_table(write(f"{head}\nB,0.5,200,40,0.2,0.02,1.5\n"))
