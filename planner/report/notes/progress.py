"""The sentences on the shop floor's reports, and on the freeze window.

One about a step follows "Order A, step 2: ", so it begins in lower case.
"""

SENTENCES = {
    "freeze.deadlock": (
        "Nothing is frozen: from where the lots are now, the frozen work would deadlock."
    ),
}
