"""One ordinary equation: lowering its order by symmetries and integrating factors."""
