"""A figure as SVG, in millimetres, with real text. Give `fonts.FOLDER` to whatever renders it."""

from xml.sax.saxutils import escape

from bimnsr.exporters.drawing.figures import Figure
from bimnsr.exporters.drawing.fonts import CAP_HEIGHT, FAMILY, printable, text_width
from bimnsr.exporters.drawing.layers import Layer
from bimnsr.exporters.drawing.shapes import Circle, Fill, Line, Text, placed
from bimnsr.model.geometry import Point2, Ring


def svg(figure: Figure) -> str:
    fills, dots, texts = [], [], []
    strokes: dict[Layer, list[str]] = {}
    for (x, y), shape in figure.plain():
        origin = (x, figure.height - y)
        match shape:
            case Line():
                strokes.setdefault(shape.layer, []).append(_path(shape.points, origin, shape.closed))
            case Fill():
                rings = "".join(_path(ring, origin, True) for ring in shape.rings)
                fills.append(f'<path d="{rings}" fill="{shape.layer.ink}" fill-rule="evenodd"/>')
            case Circle(filled=True):
                dots.append(f'<path d="{_circle(shape, origin)}" fill="{shape.layer.ink}"/>')
            case Circle():
                strokes.setdefault(shape.layer, []).append(_circle(shape, origin))
            case Text():
                texts.append(_text(shape, origin))
    lines = [_stroke(layer, strokes[layer]) for layer in sorted(strokes, key=lambda layer: layer.weight)]
    width, height = f"{figure.width:.2f}", f"{figure.height:.2f}"
    return "\n".join(
        [
            f'<svg xmlns="http://www.w3.org/2000/svg" width="{width}mm" height="{height}mm" '
            f'viewBox="0 0 {width} {height}" xml:space="preserve">',
            *fills,
            '<g fill="none" stroke-linecap="round" stroke-linejoin="round">',
            *lines,
            "</g>",
            *dots,
            f'<g font-family="{FAMILY}" style="font-kerning:none">',
            *texts,
            "</g></svg>",
        ]
    )


def _path(points: Ring, origin: Point2, closed: bool) -> str:
    ox, oy = origin
    return "M" + " ".join(f"{ox + x:.2f},{oy - y:.2f}" for x, y in points) + ("Z" if closed else "")


def _circle(circle: Circle, origin: Point2) -> str:
    (x, y), r = circle.centre, circle.radius
    arc = f"a{r:.2f},{r:.2f} 0 1 0"
    return f"{_path(((x - r, y),), origin, False)}{arc} {2 * r:.2f},0{arc} {-2 * r:.2f},0Z"


def _stroke(layer: Layer, paths: list[str]) -> str:
    dashes = f' stroke-dasharray="{" ".join(map(str, layer.dashes))}"' if layer.dashes else ""
    return f'<path d="{"".join(paths)}" stroke="{layer.ink}" stroke-width="{layer.weight}"{dashes}/>'


def _text(text: Text, origin: Point2) -> str:
    ((x, y),) = placed(((-text.anchor * text_width(text.value, text.height, text.bold), 0.0),), text.at, text.angle)
    x, y = origin[0] + x, origin[1] - y
    turn = f' transform="rotate({-text.angle:.2f} {x:.2f} {y:.2f})"' if text.angle else ""
    weight = ' font-weight="bold"' if text.bold else ""
    size = text.height / CAP_HEIGHT
    return (
        f'<text x="{x:.2f}" y="{y:.2f}" font-size="{size:.3f}" fill="{text.layer.ink}"{weight}{turn}>'
        f"{escape(printable(text.value))}</text>"
    )
