from ge_qubo.cli import main

if __name__ == "__main__":
    main()
