"""The spellings that readers and writers share, and the wording of messages.

Start with `values`, which says what a table's entry can mean. `quoting` and `spreadsheets` keep a
user's text as text, and `display` and `wording` put numbers and names into sentences.
"""
