"""Figures with controls: `chart` describes one, and `still` and ``live.js`` draw it."""
