"""What happens when a supplier fails."""
