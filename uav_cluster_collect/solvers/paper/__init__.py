"""The paper's GAMEDF, and the strategies that it is compared with."""
