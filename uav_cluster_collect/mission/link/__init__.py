"""How readings travel between robots and are never lost: packets, custody and the store."""
