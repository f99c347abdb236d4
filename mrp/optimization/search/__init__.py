"""Ways to find cheaper lots. The engine plans and costs whatever they propose."""
