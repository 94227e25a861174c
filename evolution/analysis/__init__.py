"""What is worked out from a form, knowing no genome or search: sections, supports, rooms, rays."""
