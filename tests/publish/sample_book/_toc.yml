format: jb-book
root: book/preface
parts:
  - caption: Beginning
    chapters:
      - file: notebooks/first
  - caption: Ending
    chapters:
      - file: notebooks/summary
  - caption: Appendices
    chapters:
      - file: book/notes
      - file: book/references
