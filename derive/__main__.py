from derive._cli.main import main

main()
