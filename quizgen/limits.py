"""How much input is accepted. Each limit is far above real use; input beyond it is refused at once."""

FILE_BYTES = 50_000_000
"""A roster, an answer sheet or a review sheet."""
PAPER_BYTES = 1_000_000
UNPACKED_BYTES = 200_000_000
"""An xlsx file, once unzipped."""
BUNDLED_FILES = 100_000
"""In a folder or zip of answers."""
BUNDLED_BYTES = 500_000_000
"""The tables in a zip, and the zips in it, once unzipped."""
ROWS = 1_000_000
COLUMNS = 2_000
CELLS = 2_500_000
CANDIDATES = 20_000
SPARES = 1_000
REMARKS = 50_000
"""Different things to report of one answer sheet, such as unknown candidates."""
QUESTIONS = 100
IMPORTED_QUESTIONS = 10_000
"""In one file or zip that is imported."""
EXPORTED_COPIES = 200
"""Every copy brings its own pictures, and an LMS limits the size of an upload."""
ID_LENGTH = 100
NAME_LENGTH = 200
NUMBER_LENGTH = 200
"""Characters in a numeric or choice answer; a longer one is unreadable."""
FORMULA_LENGTH = 600
"""Characters in a formula or an algebraic answer."""
FORMULA_TOKENS = 250
FORMULA_DEPTH = 24
ANSWER_LENGTH = 20_000
"""Characters in any answer, prose included."""
UPLOAD_BYTES = 10_000_000
FORM_BYTES = 2_000_000
"""All that is typed in one form."""
TOO_LARGE = (
    f"That is too large, and none of it was saved. A file can be up to {UPLOAD_BYTES // 10**6} MB, and what "
    f"is typed on one page up to {FORM_BYTES // 10**6} MB. Go back, and send less."
)
DROPPED_BYTES = 2_000_000_000
"""One file that the lecturer drops on a course's page."""
TEXT_LENGTH = 100_000
"""Characters in one text of a question."""
QUESTION_LENGTH = 100_000
"""Characters in a Markdown question."""
GAPS = 5_000
PICTURES = 50
"""In one text, as are the gaps."""
MATHS_LENGTH = 10_000
"""Characters of LaTeX in one typeset formula."""
MATHS_DEPTH = 30
PICTURE_BYTES = 10_000_000
COVER_BYTES = 10_000_000
COVER_PAGES = 4
"""An institution's own cover."""
PICTURE_PIXELS = 50_000_000
PICTURE_SHAPES = 100_000
SCAN_PAGES = 20_000
"""In one run of ``scan``. Further batches can follow."""
SCAN_PIXELS = 80_000_000
"""In one scanned page or photo. A3 at 600 dpi has 70 million."""
FROZEN_FILE_BYTES = 20_000_000
"""A picture or data file that is copied into an exam folder with its template."""
