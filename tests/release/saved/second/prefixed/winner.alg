BUILTIN-BLS(jump=8, tenure=2 + rand(n/10), directed=0.8, patience=1000, strong=n/10,
            stagnation=100*n)
