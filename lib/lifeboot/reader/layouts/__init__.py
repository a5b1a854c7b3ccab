"""The layouts of files: how each is recognised, and read. `resolve.LAYOUTS` lists them."""
