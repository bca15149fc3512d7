"""From sources to artifacts, and from artifacts to checked inputs."""
