# Many failures, so that every method does well, and a reader's complete sample.
parameters: {n: 100, failures: [80], data: long-tailed.csv}
says: ["does not show each method clearly failing", "takes the place of the capacitors"]
never_says: ["and not under the other", "so few failures could hardly reject"]
