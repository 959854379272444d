"""Finds the faulty wire of a Verilog design, synthesises a patch, and has Yosys prove the repaired design.

Usage: repair.py [BITS] [FIGURE]. It needs `yosys` on the path.
"""

import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

import qcir

BITS = int(sys.argv[1]) if len(sys.argv) > 1 else 8
# A signed adder that saturates, as its wires with their widths. One of them is wrong.
WIRES = {
    "sum": ("W", "a + b"),
    "limit": ("W", "{a[W-1], {(W-1){!a[W-1]}}}"),
    "overflow": ("1", "a[W-1] == b[W-1] && sum[W-1]"),
}
BENCH = """
module bench #(parameter W = {bits}) (input [W-1:0] a, b, {port} output ok);
  {wires}
  wire signed [W-1:0] result = overflow ? limit : sum;
  wire signed [W:0] exact = $signed(a) + $signed(b), most = 2 ** (W - 1) - 1;
  assign ok = result == (exact > most ? most : exact < ~most ? ~most : exact);
endmodule
"""


def bench(cut=None, patched=False):
    """The design beside its specification. The wire that is cut is an input, or else the patch drives it."""
    lines = {name: f"wire [{width}-1:0] {name} = {value};" for name, (width, value) in WIRES.items()}
    port = ""
    if cut and patched:
        lines[cut] = f"wire [{WIRES[cut][0]}-1:0] {cut}; patch fix(.a(a), .b(b), .{cut}({cut}));"
    elif cut:
        port, lines[cut] = f"input [{WIRES[cut][0]}-1:0] {cut},", ""
    return BENCH.format(bits=BITS, port=port, wires="\n  ".join(lines.values()))


def yosys(folder, design, commands, others=""):
    (folder / "bench.v").write_text(design)
    script = f"read_verilog bench.v {others}; prep -flatten -top bench; {commands}"
    return subprocess.run(["yosys", "-q", "-p", script], cwd=folder, capture_output=True, check=False)


def is_proved(folder, design, others=""):
    return yosys(folder, design, "sat -verify -prove ok 1", others).returncode == 0


with TemporaryDirectory() as name:
    folder = Path(name)
    print("Yosys proves the design:", is_proved(folder, bench()))
    for wire in WIRES:
        yosys(folder, bench(wire), "techmap; aigmap; write_aiger -symbols bench.aig").check_returncode()
        circuit = qcir.load_circuit(folder / "bench.aig")
        hole, ok = circuit.inputs[wire], circuit["ok"]
        # The inputs for which no value of this wire helps.
        hopeless = qcir.solve(~qcir.eliminate(qcir.exists(hole, ok), jobs=1), jobs=1)
        if hopeless.value:
            a, b = (hopeless.witness[circuit.inputs[word]] for word in "ab")
            print(f"{wire}: no patch can help at a = {a}, b = {b}")
            continue
        patch = qcir.skolem(ok, hole, jobs=1)
        patch.write(folder / "patch.v")
        proved = is_proved(folder, bench(wire, patched=True), "patch.v")
        print(f"{wire}: a patch of {patch.gates} gates; Yosys proves the repaired design: {proved}")

if len(sys.argv) > 2:
    qcir.draw(patch["overflow"], sys.argv[2])
