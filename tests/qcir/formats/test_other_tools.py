"""Formulas and models as other tools write them, and files that are neither."""

import gzip
import io
import shutil
import subprocess
import tarfile
import zipfile

import pytest

from circuit.errors import Unsupported
from qcir.formats.aiger import read_aiger
from qcir.formats.errors import ParseError
from qcir.formats.reading import read_bytes
from qcir.problems.reading import read_model
from tests.brute import truth
from tests.qcir.formats.test_aiger import FULL

XOR = "aag 5 2 0 1 3\n2\n4\n11\n6 2 5\n8 3 4\n10 7 9\n"


def prefix(text, **options):
    dag, blocks, _ = read_bytes(text.encode(), **options).formula
    return " ".join("ae"[exists] + ":" + ",".join(dag.names[v] for v in block) for exists, block in blocks)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("p cnf 4 1\n2 0\n", "e:1,2,3,4"),
        ("p cnf 5 1\ne 4 0\na 2 0\ne 3 0\n2 3 0\n", "e:1,5,4 a:2 e:3"),
        ("p cnf 3 1\na 1 0\ne 3 0\n1 3 0\n", "a:1 e:2,3"),
        ("p cnf 3 1\na 1 0\n1 3 0\n", "e:2,3 a:1"),
        ("p cnf 2 1\ne 2 2 0\ne 1 2 0\n1 2 0\n", "e:2,1"),
        ("p cnf 2 1\na 1 1 0\ne 0\na 1 0\ne 2 0\n1 2 0\n", "a:1 e:2"),
        ("p cnf 9000000 1\n7 0\n", "e:7"),
        ("exists(a, b, a)\nforall(c, c)\noutput(g)\ng = and(b)", "e:a,b a:c"),
        ("output(g)\ng = forall(a, b, a; a)", "a:a,b"),
    ],
)
def test_each_declared_variable_is_bound_once(text, expected):
    assert prefix(text) == expected


@pytest.mark.parametrize(
    ("text", "line", "cause"),
    [
        ("p cnf 1 1\ne 1 1 0\n1 0\n", 2, "a variable twice in a block"),
        ("#QCIR-G14\nexists(a, a)\noutput(g)\ng = and(a)", 2, "a variable twice in a block"),
        ("p cnf 1 1\n1 0 c then -1 0\n", 2, "a comment after a clause or a block"),
        ("p cnf 1 1\n1 0# -1 0\n", 2, "a comment after a clause or a block"),
        ("p cnf 1 1\ne 1 0 % x\n1 0\n", 2, "a comment after a clause or a block"),
        ("p cnf 1 1 c n = 1\n1 0\n", 1, "a comment after the header"),
        ("c\n# x\np cnf 1 1\n1 0\n", 2, "a comment that starts with #"),
        ("P CNF 1 1\n1 0\n", 1, "capital letters in the header"),
        ("p cnf 2 1\ne 1 0\na 2 0\n1 2 0\n", 3, "a last block that is universal"),
        ("p cnf 2 1\na 2 0\ne 1 0\n1 0\n", 2, "a variable of the prefix that is in no clause"),
        ("p cnf 1 1\ne 1 0 1 0\n", 2, "a block that does not have a line to itself"),
        ("p cnf 2 1\ne 1\n2 0\n1 2 0\n", 2, "a block that does not have a line to itself"),
    ],
)
def test_the_one_departure_is_found(text, line, cause):
    source = read_bytes(text.encode())
    assert truth(source.formula)
    assert [departure[:2] for departure in source.departures] == [(cause, line)]
    with pytest.raises(ParseError, match=f":{line}:.*--strict"):
        read_bytes(text.encode(), strict=True)


def test_what_the_standard_allows_and_what_stays_ambiguous():
    assert prefix("c\np cnf 4 2\na 1 0\ne 2 0\n1\n2 0 3 0\n", strict=True) == "e:3,4 a:1 e:2"
    for text in ["p cnf 2 1\n1 c 0\n2 0\n", "p cnf 2 1\ne 1 0\na 2 0\ne 1 0\n1 2 0\n"]:
        with pytest.raises(ParseError):
            read_bytes(text.encode())


def test_a_plain_aig():
    assert [truth(read_bytes(XOR.encode(), exists=n).formula) for n in range(3)] == [False, False, True]
    assert prefix(XOR + "i1 22\n", exists=1) == "e:i0 a:22"
    assert prefix(XOR + "i0 1 x\ni1 2 y\n", exists=1) == "e:x a:y"
    with pytest.raises(ParseError, match="--exists N"):
        prefix(XOR)
    with pytest.raises(Unsupported, match="2 inputs"):
        prefix(XOR, exists=3)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "utf-32"])
def test_a_model_in_any_encoding(encoding):
    saved = FULL.decode().rstrip().replace("\n", "\r\n").encode(encoding)
    assert read_aiger(saved, "m")[1:8] == read_aiger(FULL, "m")[1:8]


def test_extensions_of_any_length_follow_the_c():
    model = read_aiger(b"aig 1 1 0 0 0 1 1\n2\n3\no0 bad\nc0 kept\ncm" + b"\0\xff" * 50_000, "m")
    assert (model.bad[0].name, model.constraints[0].name) == ("bad", "kept")


@pytest.mark.skipif(not shutil.which("berkeley-abc"), reason="needs ABC")
def test_what_abc_writes(tmp_path):
    blif = ".model m\n.inputs a b\n.outputs bad ok\n.latch n s 0\n.names a s n\n1- 1\n-1 1\n"
    (tmp_path / "m.blif").write_text(blif + ".names s b bad\n11 1\n.names b ok\n0 1\n.end\n")
    script = "read m.blif; strash; constr -N 1; write_aiger -s 0.aig; &get -n; &w 1.aig; &if -K 4; &w 2.aig"
    subprocess.run(["berkeley-abc", "-s", "-c", script], cwd=tmp_path, capture_output=True, check=True)
    for number in range(3):
        model = read_model(str(tmp_path / f"{number}.aig"))._circuit
        assert [signal.name for signal in model.bad + model.constraints + model.outputs] == ["bad", "ok"]


def archive(kind):
    data = io.BytesIO()
    if kind == "zip":
        with zipfile.ZipFile(data, "w") as file:
            file.writestr("f", "p cnf 0 0\n")
    else:
        with tarfile.open(fileobj=data, mode="w") as file:
            file.addfile(tarfile.TarInfo("f"))
    return data.getvalue()


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (b"c x\rp cnf 2 1\ra 1 0\rd 2 1 0\r1 2 0\r", ":4:1: this is DQDIMACS"),
        ("x\n(declare-fun a () Bool)\n".encode("utf-16"), ":2:1: this is SMT-LIB"),
        (b"# x\n.model m\n.end\n", "BLIF.*write_aiger"),
        (b"; x\n1 sort bitvec 1\n2 input 1\n", "BTOR2"),
        (b"p wcnf 1 1 9\n9 1 0\n", "WCNF"),
        (b"c x\n4 1 0\nh -1 2 0\n", "WCNF"),
        (b"# x\np qrp 1 1\n1 0 0\nr UNSAT\n", "QRP proof.*qcir check"),
        (b"p bqrp 1 1\0\1\0\0\0r SAT\n", "QRP proof"),
        (b"qcir-sequent 1\n1 var u\n", "sequent proof"),
        (b"c qcir-ferp 1\nx 1 0 1 0 0\n1 1 0 0\n", "expansion proof"),
        (b"1 2 0\nd 1 2 0\n0\n", "QRAT"),
        (b"aag 1 1 0 1 0\n2\n2\ni0 1\no0 2\nc\nqcir-certificate 1 prenex 1\n", "a certificate"),
        (archive("zip"), "zip archive: unpack"),
        (gzip.compress(archive("tar")), "tar archive: unpack"),
        (b"\x28\xb5\x2f\xfd\0", "zstd"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_another_format_is_named(data, message, tmp_path):
    with pytest.raises(ParseError, match=message):
        read_bytes(data)
    if not data.startswith(b"aag") and message != "BTOR2":
        (tmp_path / "model").write_bytes(data)
        with pytest.raises(ParseError, match=message):
            read_model(str(tmp_path / "model"))
