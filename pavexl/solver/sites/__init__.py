"""Work sites: neighbours whose next works share a year, and so share the cost of opening a site."""
