"""Times one search through the public API alone, so that any release can run this file."""

import json
import sys

import tablebench

if __name__ == "__main__":
    result = tablebench.solve(tablebench.load(sys.argv[1]), **json.loads(sys.argv[2]))
    print(json.dumps([result.nodes, result.failures, result.post_s, result.search_s]))
