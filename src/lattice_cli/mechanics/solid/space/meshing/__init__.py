"""The curved triangles on a joint's surface, from which its cones rise."""
