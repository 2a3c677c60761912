"""How much input is accepted. Each limit is far above real use; docs/importing.md lists them."""

MB = 1024 * 1024

UPLOAD_BYTES = 200 * MB
UNPACKED_BYTES = 20 * 1024 * MB
# Real logs unpack to between 5 and 100 times their size. Small files may do as they like.
UNPACK_RATIO = 500
UNPACK_RATIO_FROM = 16 * MB

LINE_CHARACTERS = 1_000_000
JSON_ITEM_CHARACTERS = 16_000_000
AD_LINES = 100_000
JSON_DEPTH = 32
ROWS_ABOVE_HEADER = 50

# A workbook cannot be streamed, so these bound the memory that it takes.
WORKBOOK_BYTES = 256 * MB
WORKBOOK_CELLS = 4_000_000

NAME_CHARACTERS = 200
JOB_ID_CHARACTERS = 100
DURATION_SECONDS = 2**31 - 1
API_BATCH_ITEMS = 10_000
