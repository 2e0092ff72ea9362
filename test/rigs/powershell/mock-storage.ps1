# Runs the shipped script against one invented disk. Every change that it makes is printed as "did ...".
param([string] $Script, [string] $Encoded)

function global:New-Instance([hashtable] $Values) {
    $properties = @{}
    foreach ($name in $Values.Keys) { $properties[$name] = @{ Value = $Values[$name] } }
    [pscustomobject]($Values + @{ CimInstanceProperties = $properties })
}
function global:Write-Change($Text) { [Console]::Out.WriteLine("did $Text") }

$global:style = [int] $env:PARTITION_STYLE
$global:looks = 0
function global:Get-Disk {
    New-Instance @{
        Number = 3; UniqueId = 'eui.1'; UniqueIdFormat = 2; SerialNumber = 'S1'; FriendlyName = "Acme $([char] 0xe9)"
        FirmwareVersion = '1.0'; Size = 15360000000000; LogicalSectorSize = 512; PhysicalSectorSize = 4096; BusType = 17
        PartitionStyle = $global:style; IsSystem = [bool] $env:IS_SYSTEM; IsBoot = $false; BootFromDisk = $false
        IsOffline = $false; IsReadOnly = $false; IsClustered = $false
    }
}
function global:Get-Partition {
    $global:looks++
    New-Instance @{
        DiskNumber = 3; PartitionNumber = 2; Size = 1000000; GptType = $null; MbrType = 7; AccessPaths = @('E:\')
        IsReadOnly = $global:looks -le [int] $env:READ_ONLY_LOOKS; IsOffline = $false
    }
}
function global:Get-Volume { New-Instance @{ Path = 'E:\'; FileSystem = 'NTFS'; FileSystemLabel = 'data' } }
function global:Get-CimInstance { }
function global:Start-Sleep { }
function global:Clear-Disk { Write-Change 'clear' }
function global:Initialize-Disk { $global:style = 2; Write-Change 'initialize' }
function global:New-Partition($InputObject, $Size, $Alignment) { Write-Change "partition $Size"; Get-Partition }
function global:Format-Volume($Partition, $FileSystem, [switch] $Force, [switch] $Confirm, $NewFileSystemLabel) {
    if ($Partition.IsReadOnly) { throw 'The partition is read only.' }
    Write-Change "format $NewFileSystemLabel"
}
function global:Add-PartitionAccessPath { Write-Change 'mount' }
function global:Remove-PartitionAccessPath($InputObject, $AccessPath, [switch] $Confirm) { Write-Change "unmount $AccessPath" }
function global:Mount-DiskImage($ImagePath, $StorageType, $Access, [switch] $NoDriveLetter) { Write-Change "attach $Access" }
function global:Get-DiskImage { @{ Number = 7 } }
function global:Dismount-DiskImage { Write-Change 'detach' }

# The script points PSModulePath at Windows's modules.
Import-Module Microsoft.PowerShell.Utility
& $Script $Encoded
