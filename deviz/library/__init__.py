"""What programs call, under the names that `deviz` itself exports."""
