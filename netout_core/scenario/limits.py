"""The largest input that the core takes. docs/scenario.md states these."""

NODES = 50_000
EDGES = 200_000
PRODUCTS = 5_000
PRODUCT_PARTS = 5_000_000  # products × the nodes and edges that they share
LEAD_TIME = 1_000
PERIODS = 1_000_000
NODE_PERIODS = 20_000_000
EDGE_PERIODS = 80_000_000
ANALYSIS_STEPS = 50_000_000_000  # for `netout analyze`
FORECAST_WINDOW = 1_000
SPANS = 1_000  # events or spans set aside of one demand, or outages of one edge
OPEN_ORDERS = 10_000  # of one node
PROFILE = 1_000
NAME_LENGTH = 200
QUANTITY = 1e12
SEED = 2**53 - 1  # the largest whole number that a browser keeps exactly
FILE_BYTES = 64 * 2**20
NESTING = 16
CONTAINERS = 1_000_000  # objects and lists in one file
