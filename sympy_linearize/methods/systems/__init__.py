"""Systems of ordinary equations, solved by elimination or by a map. The test and the map serve partial ones too."""
