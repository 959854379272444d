"""Models in Python: their parts by name, their steps, simulation, and what they write."""

import io
import pickle
from itertools import product

import pytest

import qcir
from qcir import BitVector, Model
from tests.formulas import seeds
from tests.qcir.problems.models import random_live_model, random_model

[go], count = qcir.variables("go"), BitVector.named("count", 3)
COUNTER = Model([go], {count: count + go}, outputs={"twice": count + count}, bad={"five": count == 5})


def loaded(tmp_path, text):
    (tmp_path / "model").write_text(text)
    return qcir.load_model(tmp_path / "model")


def test_steps_and_simulation_agree_with_the_file():
    for rng in seeds(40):
        plain = random_model(rng)
        model = plain.loaded()
        now, then = model.step(3), model.step(4)
        for _ in range(6):
            state, after = ([rng.randrange(2) for _ in plain.latches] for _ in range(2))
            row = [rng.randrange(2) for _ in range(plain.inputs)]
            step = plain.step(state, row)
            after = step[0] if step and rng.random() < 0.7 else tuple(after)
            values = dict(zip([*now.state, *now.inputs, *then.state], [*state, *row, *after], strict=True))
            assert model.transition(3).evaluate(values) == (step is not None and step[0] == after)
            assert model.initial(3).evaluate(values) == (tuple(state) in plain.starts())
            assert step is None or now.bad.evaluate(values) == bool(step[1])
        state = rng.choice(sorted(plain.starts()))
        free = {f"l{i}": state[i] for i, (_, reset) in enumerate(plain.latches) if reset is None}
        rows = [[rng.randrange(2) for _ in range(plain.inputs)] for _ in range(4)]
        trace = model.simulate([dict(zip(model.inputs, row, strict=True)) for row in rows], free)
        for time, row in enumerate(rows):
            value = plain.evaluator(state, row)
            assert [trace[name][time] for name in model.latches] == list(state)
            assert [trace.table[name][time] for name in model.bad] == list(map(value, plain.bad))
            state = [value(following) for following, _ in plain.latches]


@pytest.mark.parametrize("ending", ["aag", "aig", "aig.gz"])
def test_what_is_written_is_read_back(tmp_path, ending):
    for rng in seeds(15):
        model = random_live_model(rng).loaded()
        model = model.replace(justice={f"live{i}": each for i, each in enumerate(model.justice.values())})
        model.write(tmp_path / f"m.{ending}")
        for again in qcir.load_model(tmp_path / f"m.{ending}"), pickle.loads(pickle.dumps(model)):
            assert again.justice == model.justice and dict(again.fairness) == dict(model.fairness)
            assert [again.transition(0), again.initial()] == [model.transition(0), model.initial()]


def test_words_keep_their_names(tmp_path):
    COUNTER.write(tmp_path / "counter.aig")
    model = qcir.load_model(tmp_path / "counter.aig")
    assert list(model.latches) == ["count[0]", "count[1]", "count[2]"]
    assert [bit.name for bit in model.at("count", 2)] == ["count[0]@2", "count[1]@2", "count[2]@2"]
    assert model.next["count"].value({model["count"]: 6, "go": True}) == 7
    assert list(model.outputs.words) == ["twice"] and model["b0"] == model["five"]
    assert list(pickle.loads(pickle.dumps(COUNTER))["count"]) == list(count)
    trace = qcir.prove(model.replace(bad=model["twice"] == 6), jobs=1).trace
    assert (trace["count"][-1], trace["twice"][-1], trace.failed) == (3, 6, ["b0"])
    with pytest.raises(KeyError, match="did you mean count"):
        model["cuont"]


def test_odd_symbols(tmp_path):
    symbols = "i0 a[1]\ni1 my (input)\ni2 a[1]\nl0 q[0] out[0]\nl1 !out[1] q[1]\no0 a[1]\n"
    model = loaded(tmp_path, "aag 5 3 2 1 0\n2\n4\n6\n8 2\n10 4\n8\n" + symbols)
    assert list(model.inputs) == list(model.inputs.words) == ["a[1]", "my (input)", "i2"]
    table = model.simulate([{"a[1]": 1, "my (input)": 1}, {}]).table
    assert (table["q"], table["out"], table["a[1]"], table["o:a[1]"]) == ([0, 3], [2, 1], [1, 0], [0, 1])
    formula = qcir.bmc_formula(model, 2, "single")
    assert str(qcir.loads(qcir.dumps(formula)).prefix) == str(formula.prefix)


def test_initial_values():
    a, b, c = qcir.variables("a b c")
    model = Model([go], {a: a, b: b, c: c, count: count}, initial={a: None, b: a ^ go, c: ~b, count: 6})
    for first, pressed in product([False, True], repeat=2):
        table = model.simulate([{go: pressed}], {a: first}).table
        assert [table[name][0] for name in ("b", "c", "count")] == [first ^ pressed, first == pressed, 6]
    assert [v.name for v in model.start().variables] == ["a@0", "go@0"]
    assert qcir.solve(model.start().initial, jobs=1) and not qcir.solve(~model.start().initial, jobs=1)


def test_a_move_becomes_a_trace():
    path = qcir.all_of(COUNTER.transition(k) for k in range(5))
    move = qcir.solve(COUNTER.initial() & path & COUNTER.at("five", 5), jobs=1).witness
    trace = COUNTER.trace(move, 5)
    assert trace["count"] == [0, 1, 2, 3, 4, 5] and qcir.check(COUNTER, trace) is False
    assert pickle.loads(pickle.dumps(trace)).table == trace.table


@pytest.mark.parametrize(
    ("build", "message"),
    [
        (lambda: Model(next={count: count + go}), "reads go"),
        (lambda: Model([go], {go: True}), "twice"),
        (lambda: Model([go], initial={go: True}), "no latch"),
        (lambda: Model(next={count: count}, initial={count: 8}), "does not fit"),
        (lambda: Model(next={go: go}, initial={go: ~go}), "cycle"),
        (lambda: Model([go, count], bad=go & qcir.exists(count, (count == 1) ^ go)), "quantifiers"),
        (lambda: COUNTER.step(1, [go]), "3 bits"),
        (lambda: COUNTER.simulate([{"count": 1}]), "not an input"),
        (lambda: COUNTER.simulate([], {count: 1}), "without a reset"),
        (lambda: COUNTER.simulate([{}]).witness(), "no witness"),
    ],
)
def test_refusals(build, message):
    with pytest.raises(ValueError, match=message):
        build()


def waveform(text):
    """What another tool's reader finds: the values of each signal, at each time but the last."""
    reader = pytest.importorskip("vcd.reader")
    kinds, names, values, table = reader.TokenKind, {}, {}, {}
    for token in reader.tokenize(io.BytesIO(text.encode("ascii"))):
        if token.kind is kinds.VAR:
            names[token.var.id_code] = token.var.reference, token.var.size
        elif token.kind in (kinds.CHANGE_SCALAR, kinds.CHANGE_VECTOR):
            values[token.data.id_code] = int(token.data.value)
        elif token.kind is kinds.CHANGE_TIME:
            for code, value in values.items():
                table.setdefault(names[code], []).append(value)
    return table


def test_a_waveform_has_the_values_of_the_table():
    many = qcir.variables(f"in{i}" for i in range(120))
    model = Model([go, many], {count: count + go}, outputs={"mem[2]": count ^ 5, "é x": go}, bad=count == 3)
    trace = model.simulate([{go: k != 1, many[100 + k]: 1} for k in range(5)])
    expected = {(name, 3 if name in ("count", "mem[2]") else 1): row for name, row in trace.table.items()}
    expected["%e9%20x", 1] = expected.pop(("é x", 1))
    assert waveform(trace.vcd()) == expected | {("step", 3): [0, 1, 2, 3, 4]}


def test_a_waveform_marks_the_loop():
    model = Model(next={count: qcir.ite(count == 3, 2, count + 1)}, justice={"live": count == 3})
    trace = qcir.bmc(model).trace
    assert (trace["count"], trace.loop, trace.failed) == ([0, 1, 2, 3], 2, ["live"])
    assert waveform(trace.vcd())["loop", 1] == [0, 0, 1, 1]
