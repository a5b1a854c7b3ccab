"""Each work's simulation design, its as-printed variants, its published tables, and the audit."""
