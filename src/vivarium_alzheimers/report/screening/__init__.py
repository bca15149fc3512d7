"""What stands under the headline of a study with blood tests."""
