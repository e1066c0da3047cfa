"""Turn the library's advice, which is for callers in Python, towards the upload's controls."""

import re

FROM_HEADER = "as the header says"
_AS_CSV = "Save the rotations as CSV, one to a row, and choose that file"
# These are applied in order.
_ADVICE = {
    r"Pass a layout and, if needed, columns=\[\.\.\.\]": (
        "Choose from the list “layout” above. If only some columns hold the rotation, type those "
        "into the box “columns”,"
    ),
    r"Pass (?=layout=)": "From the list “layout” above, choose ",
    r"Leave layout out": f"Choose “{FROM_HEADER}”",
    r'layout="([\w-]+)"': r"“\1”",
    r"Pass one of:": "Paste one of these into the box “columns”:",
    r"Pass columns=\[\.\.\.\]": "Fill in the box “columns”",
    r"pass columns=\[\.\.\.\]": "fill in the box “columns”",
    r"pass degrees=True for degrees or degrees=False for radians": (
        "choose its unit from the list “degrees” above"
    ),
    r"in pandas, and pass the DataFrame": "in a spreadsheet, and choose the file again",
    r" If it is a file object, rewind it: seek\(0\)\.": "",
    r"Pass the (array|DataFrame) that \S+ gives|Read it with h5py, and pass an array.*ion": _AS_CSV,
    r"(If it is laid out by columns|Load the file with json\.load), .*?(that call|instead)\.": (
        f"{_AS_CSV}."
    ),
    r", or pass numpy\.array\(rows\) with a list for each row": "",
    r"pass drop_invalid=True": "tick “drop_invalid” above",
    r": `so3lib\.mean_rotation\(samples\)`": ".",
}


def reworded(message: object) -> str:
    text = str(message)
    for advice, words in _ADVICE.items():
        text = re.sub(advice, words, text)
    return text
