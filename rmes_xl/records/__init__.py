"""Plain data that reading makes and the plan uses. It knows nothing of files, cells or words."""
