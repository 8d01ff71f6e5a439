"""From quoted rates to discount factors."""
