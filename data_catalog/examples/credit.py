"""What each synthetic example says of its origin."""


def credit_after(authors: str) -> str:
    return f"Synthetic, made by noisescope after the setting of {authors}; not their recordings"
