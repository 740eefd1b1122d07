"""The one reader of tables: delimited or aligned text, and workbooks, as people save them."""
