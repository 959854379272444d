"""The writer of circuits, against our reader, Yosys and ABC."""

import gzip
import shutil
import subprocess
from random import Random

import pytest

import qcir as api
from circuit.dag import Dag
from circuit.errors import Unsupported
from engines.registry import ENGINES
from qcir.formats.aiger import Aiger, Latch, Signal, aiger_bytes, combinational, read_aiger
from qcir.formats.circuits import write_circuit
from tests.command import qcir
from tests.formulas import seeds

needs_yosys = pytest.mark.skipif(not shutil.which("yosys"), reason="needs Yosys")
needs_abc = pytest.mark.skipif(not shutil.which("berkeley-abc"), reason="needs ABC")
NAMES = ["a[0]", "a[1]", "a[2]", "12", "wire", "n0", "clk", "gap[0]", "gap[2]", "x.y"]
GAME = "#QCIR-G14\nforall(x)\nexists(y)\noutput(g)\ng = xor(x, y)\n"


def random_model(rng, latches=0, properties=0, resets=(False, True)):
    dag = Dag()
    inputs = [Signal(name, dag.variable()) for name in rng.sample(NAMES, len(NAMES))]
    state = [dag.variable() for _ in range(latches)]
    pool = [signal.literal for signal in inputs] + state

    def pick():
        return rng.choice(pool) ^ rng.randrange(2)

    for _ in range(25):
        wide = dag.and_(pick() for _ in range(rng.choice([2, 2, 3, 10])))
        pool.append(rng.choice([wide, dag.xor(pick(), pick()), dag.ite(pick(), pick(), pick())]))

    def latch(i, reset):
        function = rng.choice(inputs).literal if reset == "function" else None
        return Latch(f"s[{i}]", state[i], pick(), None if function else reset, function)

    def signals(name, count):
        return [Signal(f"{name}[{i}]", pick()) for i in range(count)]

    registers = [latch(i, rng.choice(resets)) for i in range(latches)]
    bad, constraints = signals("bad", properties), signals("ok", properties)
    return Aiger(dag, inputs, registers, signals("out", 4), bad, constraints, [], [], "a comment\n")


def behaviour(model, seed, steps=6):
    """The outputs by name, in each step of a random run."""
    rng, dag, rows, state = Random(seed), model.dag, [], None
    for _ in range(steps):
        drawn = {name: rng.randrange(2) for name in NAMES}
        values = {literal: drawn.get(name.lstrip("\\"), 0) for name, literal in model.inputs}
        if state is None:
            state = dag.substitute([latch.start for latch in model.latches], values)
        values |= {latch.literal: value for latch, value in zip(model.latches, state, strict=True)}
        rows.append({name: dag.substitute([literal], values)[0] for name, literal in model.outputs})
        state = dag.substitute([latch.next for latch in model.latches], values)
    return rows


def through_yosys(paths, formal=""):
    steps = "proc; techmap; opt_clean; async2sync; dffunmap; aigmap; write_aiger -zinit -symbols"
    script = "; ".join(f"design -reset; read_verilog {formal} {path}; {steps} {path}.aig" for path in paths)
    subprocess.run(["yosys", "-q", "-p", script], check=True)
    return [read_aiger(path.with_name(path.name + ".aig").read_bytes(), "yosys") for path in paths]


def test_aiger_keeps_every_section():
    for rng in seeds(40):
        model = random_model(rng, 4, 2, (False, True, None, "function"))
        model = model._replace(justice=[[model.bad[0].literal, 1], []], fairness=model.outputs[:1])
        for binary in (False, True):
            back = read_aiger(aiger_bytes(model, binary), "model")
            pairs = zip(back.inputs + back.latches, model.inputs + model.latches, strict=True)
            same = {new.literal: old.literal for new, old in pairs}
            copies = model.dag.adopt(back.dag, back.roots, same)
            for _ in range(10):
                values = {variable: rng.randrange(2) for variable in same.values()}
                assert model.dag.substitute(copies, values) == model.dag.substitute(model.roots, values)
            for old, new in zip(model[1:9], back[1:9], strict=True):
                assert len(old) == len(new)
            for section in ("inputs", "latches", "outputs", "bad", "constraints", "fairness"):
                assert [s.name for s in getattr(back, section)] == [s.name for s in getattr(model, section)]


@needs_yosys
def test_yosys_reads_the_same_circuit(tmp_path):
    models = [random_model(rng, rng.choice([0, 3]), 0, (False, True, "function")) for rng in seeds(8)]
    paths = [tmp_path / f"m{i}.v" for i in range(len(models))]
    for model, path in zip(models, paths, strict=True):
        write_circuit(model, str(path))
        assert "input [2:0] a" in path.read_text() and "output [3:0] out" in path.read_text()
    for model, back in zip(models, through_yosys(paths), strict=True):
        assert all(behaviour(model, seed) == behaviour(back, seed) for seed in range(10))


@needs_yosys
def test_properties_are_assertions_and_odd_names_stay_apart(tmp_path):
    dag = Dag()
    inputs = [(name, dag.variable()) for name in ("a b", "é", "w", "w[0]", "w[1]", None, "i5", "`x")]
    write_circuit(combinational(dag, inputs, inputs, "synopsys translate_off"), str(tmp_path / "module.v"))
    write_circuit(random_model(Random(1), 3, 1), str(tmp_path / "checked.v"))
    odd, checked = through_yosys([tmp_path / "module.v", tmp_path / "checked.v"], "-formal")
    assert [signal.literal for signal in odd.inputs] == [signal.literal for signal in odd.outputs]
    assert len(odd.inputs) == len(inputs)
    assert (len(checked.bad), len(checked.constraints)) == (1, 1)


@needs_abc
def test_abc_reads_binary_models_and_formulas(tmp_path):
    model = random_model(Random(2), 3)
    write_circuit(model, str(tmp_path / "m.aig"))
    (tmp_path / "f.qcir").write_text("#QCIR-G14\nexists(x)\nforall(y)\noutput(g)\ng = or(x, y)\n")
    assert qcir("convert", "f.qcir", "-o", "f.aig", cwd=tmp_path)[0] == 0
    script = "read m.aig; write_aiger -s back.aig; read f.aig; qbf -P 1"
    said = subprocess.run(["berkeley-abc", "-c", script], cwd=tmp_path, capture_output=True, text=True)
    assert "Parameters: 1" in said.stdout
    back = read_aiger((tmp_path / "back.aig").read_bytes(), "abc")
    assert behaviour(back._replace(outputs=back.outputs or back.bad), 0) == behaviour(model, 0)
    assert qcir("f.aig", cwd=tmp_path)[0] == 10


def test_the_ending_decides(tmp_path):
    (tmp_path / "g.qcir").write_text(GAME)
    for name, opening in {"c.aag": b"aag", "c.AIG": b"aig", "c.v": b"// ", "c.txt": b"aag"}.items():
        assert qcir("g.qcir", "--jobs", 1, "--certificate", name, cwd=tmp_path)[0] == 10
        assert (tmp_path / name).read_bytes().startswith(opening)
    code, _, err = qcir("g.qcir", "--certificate", "c.blif", cwd=tmp_path)
    assert code == 2 and ".aag, .aig or .v" in err and not (tmp_path / "c.blif").exists()


def test_python_writes_words_as_buses(tmp_path):
    a, b = api.BitVector.named("a", 3), api.BitVector.named("b", 3)
    strategy = api.solve(api.forall(a, api.exists(b, a + 1 == b)), certificate=True).certificate
    strategy.write(tmp_path / "next.v.gz")
    text = gzip.decompress((tmp_path / "next.v.gz").read_bytes()).decode()
    assert "module next (\n  input [2:0] a,\n  output [2:0] b\n);" in text
    assert "assign holds" in api.dumps(a < b, "verilog")
    with pytest.raises(Unsupported, match="no quantifiers"):
        api.dump(api.forall(a, a < b), tmp_path / "f.v")


@pytest.mark.parametrize("engine", ENGINES)
def test_the_larger_of_two_bytes_is_small_whichever_engine_finds_it(engine, tmp_path):
    a, b, m = (api.BitVector.named(name, 8) for name in "abm")
    formula = api.forall([*a, *b], api.exists(m, (m >= a) & (m >= b) & ((m == a) | (m == b))))
    strategy = api.solve(formula, engine, certificate=True).certificate
    strategy.write(tmp_path / "larger.aag")
    assert int((tmp_path / "larger.aag").read_text().split()[5]) <= 150
    assert api.check(formula, tmp_path / "larger.aag")


@needs_yosys
def test_a_strategy_in_verilog_passes_the_check_after_yosys(tmp_path):
    (tmp_path / "g.qcir").write_text(
        "forall(a[0], a[1], 7)\nexists(y)\noutput(g)\nh = and(a[0], -a[1], 7)\ng = xor(h, y)\n"
    )
    assert qcir("g.qcir", "--jobs", 1, "--certificate", "c.v", cwd=tmp_path)[0] == 10
    script = "read_verilog c.v; synth; aigmap; write_aiger -symbols c.aig"
    subprocess.run(["yosys", "-q", "-p", script], check=True, cwd=tmp_path)
    assert qcir("check", "g.qcir", "c.aig", cwd=tmp_path)[0] == 0
