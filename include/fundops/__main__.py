from fundops.cli.main import main

main()
