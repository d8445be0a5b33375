"""A document as terminal text, HTML, CSV, a DataFrame or JSON. Nothing here knows a study."""
