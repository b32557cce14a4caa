"""A plan as KML."""

from xml.etree.ElementTree import Element, SubElement, indent, tostring

from uav_cluster_collect.formats.exports.drawing import Shape

# KML writes a colour as opacity, blue, green and red.
_COLOURS = {"tour": "ffc06515", "route": "ff0d73d9", "keep_out": "802828c6", "keep_in": "ff327d2e"}


def format_kml(shapes: list[Shape], altitude_m: float) -> str:
    root = Element("kml", xmlns="http://www.opengis.net/kml/2.2")
    document = SubElement(root, "Document")
    for role, colour in _COLOURS.items():
        style = SubElement(document, "Style", id=role)
        SubElement(SubElement(style, "LineStyle"), "color").text = colour
        fill = SubElement(style, "PolyStyle")
        SubElement(fill, "color").text = colour
        SubElement(fill, "fill").text = "1" if role == "keep_out" else "0"
    for shape in shapes:
        mark = SubElement(document, "Placemark")
        SubElement(mark, "name").text = shape.name
        if shape.role in _COLOURS:
            SubElement(mark, "styleUrl").text = f"#{shape.role}"
        extended = SubElement(mark, "ExtendedData")
        for key, value in {"role": shape.role, **shape.facts}.items():
            SubElement(SubElement(extended, "Data", name=key), "value").text = str(value)
        holder = SubElement(mark, shape.kind)
        height_m = altitude_m if shape.role == "tour" else 0.0
        if shape.kind == "Polygon":
            holder = SubElement(SubElement(holder, "outerBoundaryIs"), "LinearRing")
        elif height_m:
            SubElement(holder, "altitudeMode").text = (
                "absolute" if shape.heights_m else "relativeToGround"
            )
        aloft = zip(shape.places, shape.heights_m or [height_m] * len(shape.places), strict=True)
        places = (f"{at.lon_deg:.9f},{at.lat_deg:.9f},{z_m:g}" for at, z_m in aloft)
        SubElement(holder, "coordinates").text = " ".join(places)
    indent(root)
    return f'<?xml version="1.0" encoding="UTF-8"?>\n{tostring(root, "unicode")}\n'
