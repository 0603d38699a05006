"""What pavexl asks of the computer around Excel: the user's folders, and a few small windows."""
