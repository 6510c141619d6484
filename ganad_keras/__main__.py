"""`python -m ganad_keras` is the `ganad` command."""

from ganad_keras.cli import main

if __name__ == "__main__":
    main()
