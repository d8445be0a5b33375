"""Tables in CSV files and workbooks, and writing files safely."""
