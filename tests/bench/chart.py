"""Draws groups of times as an SVG bar chart."""

from collections.abc import Mapping
from xml.sax.saxutils import escape

WIDTH, MARGIN, LABELS, FIGURES = 720, 16, 190, 56
ROW, BAR = 22, 15
OWN_COLOUR, OTHER_COLOUR = "#0969da", "#afb8c1"


def bar_chart(title: str, groups: Mapping[str, Mapping[str, float]], own: str) -> str:
    """All bars share one linear scale, which starts at zero. Those named `own` stand out."""
    scale = (WIDTH - LABELS - FIGURES - 2 * MARGIN) / max(max(bars.values()) for bars in groups.values())
    left, y = MARGIN + LABELS, MARGIN + BAR
    shapes = [_text(MARGIN, y, title, 'font-size="16" font-weight="bold"')]
    for heading, bars in groups.items():
        y += ROW + ROW // 2
        shapes.append(_text(MARGIN, y, heading, 'font-weight="bold"'))
        for name, seconds in bars.items():
            y += ROW
            colour = OWN_COLOUR if name == own else OTHER_COLOUR
            shapes += [_text(2 * MARGIN, y, name),
                       f'<rect x="{left}" y="{y - BAR + 3}" width="{seconds * scale:.1f}" height="{BAR}" '
                       f'fill="{colour}"/>',
                       _text(left + round(seconds * scale) + 6, y, f"{seconds:.1f} s")]
    height = y + MARGIN
    return "\n".join([
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{WIDTH}" height="{height}" viewBox="0 0 {WIDTH} {height}" '
        'font-family="sans-serif" font-size="13" fill="#1f2328" role="img">',
        f"<title>{escape(title)}</title>",
        '<rect width="100%" height="100%" rx="6" fill="white"/>',  # Or a dark page would hide the text.
        *shapes, "</svg>", ""])


def _text(x: int, y: int, text: str, style: str = "") -> str:
    return f'<text x="{x}" y="{y}"{style and " "}{style}>{escape(text)}</text>'
