"""A diagram as SVG. It uses no style sheet and no ids, so that many pictures can share a notebook."""

from html import escape
from itertools import accumulate, pairwise
from unicodedata import east_asian_width

from qcir.drawing.layout import layout
from qcir.formats.diagram import COLOURS, Diagram, Edge, Node

LETTER, LINE, PADDING, MARGIN, BETWEEN = 7.3, 14, 8, 16, 40  # pixels, for a 12-pixel monospace font
Point = tuple[float, float]


def size_of(node: Node) -> Point:
    lines = node.label.split("\n")
    letters = max(sum(1 + (east_asian_width(letter) in "WF") for letter in line) for line in lines)
    height = LINE * len(lines) + 10
    return max(height, LETTER * letters + 2 * PADDING), height


def to_svg(diagram: Diagram) -> str:
    sizes = [size_of(node) for node in diagram.nodes]
    placed = layout(diagram, [width for width, _ in sizes])
    heights = [0.0] * (max(placed.layer) + 1)
    for layer, (_, height) in zip(placed.layer, sizes, strict=False):
        heights[layer] = max(heights[layer], height)
    tops = list(accumulate((height + BETWEEN for height in heights), initial=MARGIN))
    caption = diagram.caption + ("; ● negates" if any(edge.negated for edge in diagram.edges) else "")
    width, height = max(placed.width, LETTER * len(caption)) + 2 * MARGIN, tops[-1] + MARGIN - 10
    x = [place + (width - placed.width) / 2 for place in placed.x]
    corners = [(x[n] - w / 2, tops[placed.layer[n]]) for n, (w, _) in enumerate(sizes)]

    lines, marks = [], []
    for edge, route, (start, end) in zip(
        diagram.edges, placed.routes, ports(placed.routes, x, sizes), strict=True
    ):
        top, row = corners[edge.parent][1], placed.layer[edge.parent]
        points = [(start, top + sizes[edge.parent][1]), (start, top + heights[row])]
        for bend in route[1:-1]:
            row = placed.layer[bend]
            points += [(x[bend], tops[row]), (x[bend], tops[row] + heights[row])]
        points.append((end, corners[edge.child][1]))
        lines.append(curve(points))
        marks += edge_marks(edge, points)
    boxes = [box(*each) for each in zip(diagram.nodes, corners, sizes, strict=True)]
    return "\n".join([
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{width:.0f}" height="{height:.0f}"'
        f' viewBox="0 0 {width:.0f} {height:.0f}" font-family="DejaVu Sans Mono, Menlo, monospace"'
        ' font-size="12" text-anchor="middle">',
        '<rect width="100%" height="100%" fill="white"/>',
        *lines,
        *boxes,
        *marks,
        text((width / 2, height - MARGIN), caption, 'fill="#666666"'),
        "</svg>\n",
    ])  # fmt: skip


def ports(routes: list[list[int]], x: list[float], sizes: list[Point]) -> list[list[float]]:
    """Where each edge leaves and arrives: side by side along the node, in the order of their directions."""
    ends = [[0.0, 0.0] for _ in routes]
    for side, (own, towards) in enumerate([(0, 1), (-1, -2)]):
        meeting: dict[int, list[int]] = {}
        for edge in sorted(range(len(routes)), key=[x[route[towards]] for route in routes].__getitem__):
            meeting.setdefault(routes[edge][own], []).append(edge)
        for node, edges in meeting.items():
            pitch = min(9.0, (sizes[node][0] - 6) / len(edges))
            for position, edge in enumerate(edges):
                ends[edge][side] = x[node] + pitch * (position - (len(edges) - 1) / 2)
    return ends


def curve(points: list[Point]) -> str:
    steps = (
        f"C{x1:.1f} {y1 + (y2 - y1) * 0.4:.1f} {x2:.1f} {y2 - (y2 - y1) * 0.4:.1f} {x2:.1f} {y2:.1f}"
        for (x1, y1), (x2, y2) in pairwise(points)
    )
    return f'<path d="M{points[0][0]:.1f} {points[0][1]:.1f}{"".join(steps)}" fill="none" stroke="#777777"/>'


def edge_marks(edge: Edge, points: list[Point]) -> list[str]:
    marks = []
    if edge.negated:
        marks.append(f'<circle cx="{points[-1][0]:.1f}" cy="{points[-1][1] - 3.5:.1f}" r="3.5"/>')
    if edge.label:
        (x1, y1), (x2, y2) = points[1:3]
        place = (x1 + x2) / 2, (y1 + y2) / 2 + 3
        marks.append(text(place, edge.label, 'font-size="9" stroke="white" stroke-width="3"'))
        marks.append(text(place, edge.label, 'font-size="9"'))
    return marks


def box(node: Node, corner: Point, size: Point) -> str:
    (x, y), (width, height), (fill, outline) = corner, size, COLOURS[node.role]
    dashes = ' stroke-dasharray="4 3"' if node.role == "summary" else ""
    frame = (
        f'<rect x="{x:.1f}" y="{y:.1f}" width="{width:.1f}" height="{height:.1f}"'
        f' rx="{height / 2 if node.round else 4}" fill="{fill}" stroke="{outline}"{dashes}/>'
    )
    lines = node.label.split("\n")
    return frame + "".join(text((x + width / 2, y + 16 + LINE * i), line) for i, line in enumerate(lines))


def text(place: Point, content: str, look: str = "") -> str:
    return f'<text x="{place[0]:.1f}" y="{place[1]:.1f}" {look}>{escape(content)}</text>'
