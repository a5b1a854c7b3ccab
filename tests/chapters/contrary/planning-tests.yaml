# A large test, in which the log Wald interval is as good as any, and a lenient demonstration.
parameters: {precision: 1.15, failing: 0.9, reliability: 0.5, level: 0.6, shape: 0.8}
says: ["does not apply"]
never_says: ["The short cuts ask for too small a test", "looks like a fine bargain"]
