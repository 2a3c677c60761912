from vomes.cli import main

main()
