format: jb-book
root: chapters/opening
parts:
  - caption: Two rules
    numbered: 1
    chapters:
      - file: chapters/cycle-elimination
      - file: chapters/unit-time-eating
  - caption: Back matter
    chapters:
      - file: chapters/notation
      - file: chapters/bibliography
